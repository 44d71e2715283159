import json
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.drills.management.arguments import add_scenario_arguments, scenario_and_plan
from apps.drills.replay import replay
from apps.incidents.models import Load

SHOWN = ("unit", "eta_minutes", "basis", "over_tally", "reasons", "warnings")


class Command(BaseCommand):
    help = "Play a scenario through the real actions, and print each destination. Stores nothing."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        add_scenario_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        loads = replay(*scenario_and_plan(options))
        if options["json"]:
            self.stdout.write(json.dumps({"loads": list(map(_as_data, loads))}, indent=2))
        else:
            self.stdout.write("\n".join(load.spoken for load in loads))


def _as_data(load: Load) -> dict[str, object]:
    return {
        "destination": load.destination_id,
        "destination_name": load.destination.name if load.destination else None,
        **{name: getattr(load, name) for name in SHOWN},
    }
