from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.core.text import counted
from apps.regions.lists.exporting import export_list
from apps.regions.models import Hospital


class Command(BaseCommand):
    help = "Write the hospitals to a list that can be edited and imported again."
    requires_system_checks = []  # They would load every page and route first.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="ending in .csv or .xlsx")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        hospitals = list(Hospital.objects.order_by("state", "name", "id"))
        path.write_bytes(export_list(hospitals, name=path.name))
        self.stdout.write(f"Wrote {counted(len(hospitals), 'hospital')} to {path}.")
