"""What the commands that read a scenario have in common."""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from apps.drills.scenario import Scenario, read_scenario
from apps.plans import Plan, parse_plan, plan_text


def add_scenario_arguments(parser: CommandParser) -> None:
    parser.add_argument("scenario", type=Path)
    parser.add_argument("--plan", help="a plan's name or file, in place of the scenario's own")
    parser.add_argument("--json", action="store_true")


def scenario_and_plan(options: dict[str, Any]) -> tuple[Scenario, Plan]:
    scenario = read_scenario(options["scenario"])
    return scenario, parse_plan(plan_text(options["plan"])) if options["plan"] else scenario.plan
