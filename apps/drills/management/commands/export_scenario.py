from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.core.refusals import NotFound
from apps.drills.exporting import scenario_of
from apps.incidents.models import Incident


class Command(BaseCommand):
    help = "Print an incident as a scenario, without personal details."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("incident", type=int, help="the number in the address of its report")

    def handle(self, *args: Any, incident: int, **options: Any) -> None:
        found = Incident.objects.filter(pk=incident).first()
        if found is None:
            raise NotFound(f"There is no incident {incident}.")
        self.stdout.write(scenario_of(found).as_json())
