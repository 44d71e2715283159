from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.drills.exporting import scenario_of
from apps.drills.management.arguments import incident_numbered


class Command(BaseCommand):
    help = "Print an incident as a scenario, without personal details."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("incident", type=int, help="the number in the address of its report")

    def handle(self, *args: Any, incident: int, **options: Any) -> None:
        self.stdout.write(scenario_of(incident_numbered(incident)).as_json())
