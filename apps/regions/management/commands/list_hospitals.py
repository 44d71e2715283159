import json
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.core.care import LEVEL_NAMES
from apps.core.text import counted
from apps.regions.lists.exporting import as_record
from apps.regions.models import Hospital


class Command(BaseCommand):
    help = "List the hospitals, with their ids."
    requires_system_checks = []  # They would load every page and route first.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", help="every column, for a program")

    def handle(self, *args: Any, **options: Any) -> None:
        hospitals = list(Hospital.objects.order_by("state", "name", "id"))
        if options["json"]:
            self.stdout.write(json.dumps([as_record(each) for each in hospitals], indent=2))
            return
        width = max((len(each.id) for each in hospitals), default=0)
        for hospital in hospitals:
            self.stdout.write(f"{hospital.id:{width}}  {_description(hospital)}")
        self.stdout.write(f"{counted(len(hospitals), 'hospital')}.")


def _description(hospital: Hospital) -> str:
    parts = [
        ", ".join(filter(None, [hospital.name, hospital.city, hospital.state])),
        LEVEL_NAMES.get(hospital.trauma_level or 0, ""),
        "children only" if hospital.children_only else "",
        "" if hospital.receives else "does not receive",
        "approximate position" if hospital.approximate else "",
    ]
    return "; ".join(filter(None, parts))
