import json
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from hospital_control.drills.replay import replay
from hospital_control.drills.scenario import read_scenario
from hospital_control.incidents.models import Load
from hospital_control.plans import Plan, parse_plan, plan_text

SHOWN = ("unit", "eta_minutes", "basis", "over_tally", "reasons", "warnings")


class Command(BaseCommand):
    help = "Play a scenario through the real actions, and print each destination. Stores nothing."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("scenario", type=Path)
        parser.add_argument("--plan", help="a plan's name or file, in place of the scenario's own")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        scenario = read_scenario(options["scenario"])
        plan = options["plan"] or scenario.plan
        loads = replay(scenario, plan if isinstance(plan, Plan) else parse_plan(plan_text(plan)))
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
