from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.core.text import counted, listing
from apps.plans import built_in_names, plan_text
from apps.regions.actions import add_region
from apps.regions.models import Hospital


class Command(BaseCommand):
    help = "Add an EMS region, with its plan and its control chain."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug")
        parser.add_argument(
            "--plan", required=True, help=f"a TOML file, or {listing(built_in_names(), 'or')}"
        )
        parser.add_argument("--control", required=True, metavar="ID[,ID…]", help="primary first")
        parser.add_argument("--timezone", required=True, help="such as America/Los_Angeles")
        parser.add_argument("--name", default="")
        parser.add_argument("--state", default="", help="chooses the region's own hospitals")
        parser.add_argument("--county", default="", help="the same; separate several by commas")

    def handle(self, *args: Any, **options: Any) -> None:
        region = add_region(
            slug=options["slug"],
            name=options["name"],
            plan_text=plan_text(options["plan"]),
            chain=[Hospital.objects.by_id(each) for each in options["control"].split(",")],
            timezone=options["timezone"],
            state=options["state"],
            county=options["county"],
        )
        self.stdout.write(
            f"Added {region}, with {counted(region.hospitals.count(), 'hospital')}. "
            f"Control: {', then '.join(map(str, region.chain()))}."
        )
