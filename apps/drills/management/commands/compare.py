import json
from dataclasses import asdict
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.drills.compare import NO_POLL, Outcome, as_it_happened, compare
from apps.drills.management.arguments import add_scenario_arguments, scenario_and_plan

LINE = "{:<16}{:>22}{:>24}{:>14}{:>10}{:>10}"
HEADINGS = ("Minutes to care, red", "Reds at trauma centers", "Past a tally", "Unplaced", "Score")


class Command(BaseCommand):
    help = "Play a scenario's loads under rotation, nearest and soonest-care. Stores nothing."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        add_scenario_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        scenario, plan = scenario_and_plan(options)
        outcomes = list(filter(None, [as_it_happened(scenario, plan), *compare(scenario, plan)]))
        if options["json"]:
            self.stdout.write(json.dumps({"outcomes": list(map(asdict, outcomes))}, indent=2))
            return
        self.stdout.write(LINE.format("Policy", *HEADINGS))
        self.stdout.write("\n".join(map(_line, outcomes)))
        self.stdout.write("These are estimates from a model, not what patients experienced.")
        self.stdout.write(NO_POLL)


def _line(each: Outcome) -> str:
    minutes = "no reds" if each.red_minutes is None else each.red_minutes
    at_centers = f"{each.reds_at_trauma_centers} of {each.reds}"
    return LINE.format(each.title, minutes, at_centers, each.past_tally, each.unplaced, each.score)
