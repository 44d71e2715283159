from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.core.refusals import Refusal
from apps.core.text import listing
from apps.regions.models import Region
from apps.roads.actions.extracts import MOST_GIGABYTES, import_extract, what_is_missing
from apps.roads.queries.extracts import standing_of


class Command(BaseCommand):
    help = (
        "Build roads, street search and the map from an OpenStreetMap extract. "
        "Needs Python 3.12 and the `roads` extra."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file", type=Path, metavar="FILE.osm.pbf", help=f"up to {MOST_GIGABYTES} GB"
        )
        parser.add_argument("--region", help="by default, every region that the extract covers")

    def handle(self, *args: Any, file: Path, region: str | None, **options: Any) -> None:
        if missing := what_is_missing():
            raise Refusal(missing)
        regions = [Region.objects.by_slug(region)] if region else list(Region.objects.all())
        extract = import_extract(file, regions=regions, say=self.stdout.write)
        served = list(extract.regions.all())
        for each in served:
            self.stdout.write(f"{each} now has the roads of {extract}.")
            if outside := standing_of(each).beyond:
                self.stdout.write(f"Beyond the extract, so still estimated: {listing(outside)}.")
        if not served:
            self.stdout.write(f"Built {extract}. A region that lies in it will use it.")
