"""What the commands that take a scenario or an incident have in common."""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from apps.core.refusals import NotFound
from apps.drills.scenario import Scenario, read_scenario
from apps.incidents.models import Incident
from apps.plans import Plan, parse_plan, plan_text


def add_scenario_arguments(parser: CommandParser) -> None:
    parser.add_argument("scenario", type=Path)
    parser.add_argument("--plan", help="a plan's name or file, in place of the scenario's own")
    parser.add_argument("--json", action="store_true")


def scenario_and_plan(options: dict[str, Any]) -> tuple[Scenario, Plan]:
    scenario = read_scenario(options["scenario"])
    return scenario, parse_plan(plan_text(options["plan"])) if options["plan"] else scenario.plan


def incident_numbered(number: int) -> Incident:
    if incident := Incident.objects.filter(pk=number).first():
        return incident
    raise NotFound(f"There is no incident {number}.")
