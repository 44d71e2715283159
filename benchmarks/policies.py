"""Compares the three policies on made-up incidents at the demo's hospitals.

The figures come from seeded scenarios and a model, so every machine prints the same ones.
The model does not poll: every hospital is on the sheet, and gives its tally unasked.
"""

import os
from collections import defaultdict
from itertools import product
from statistics import mean

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "hospital_control.settings.scratch"
django.setup()

from apps.core.geography import Position
from apps.demo.region import HOSPITAL_LIST
from apps.drills.compare import NO_POLL, Outcome, compare
from apps.drills.inventing import invent
from apps.operations.database import prepare_database
from apps.plans import Plan
from apps.regions.lists.importing import load_hospitals
from apps.regions.places import Place

PLACES = [
    Place("DuPont", Position(47.082, -122.676)),
    Place("Sea-Tac", Position(47.449, -122.309)),
    Place("Shelton", Position(47.215, -123.101)),
    Place("Tacoma", Position(47.237, -122.427)),
]
SIZES = (20, 70, 150)
SEEDS = range(5)
HEADINGS = "Minutes to care, red | Reds at trauma centers | Past a tally | Score"


def main() -> None:
    prepare_database()
    hospitals = load_hospitals(HOSPITAL_LIST)
    print(f"| Patients | Policy | {HEADINGS} |\n|---:|---|---:|---:|---:|---:|")
    for size in SIZES:
        outcomes = defaultdict(list)
        for place, seed in product(PLACES, SEEDS):
            scenario = invent(
                hospitals, plan=Plan(), place=place, patients=size, kind="trauma", seed=seed
            )
            for outcome in compare(scenario):
                outcomes[outcome.title].append(outcome)
        for title, found in outcomes.items():
            print(f"| {size} | {title} | {' | '.join(figures(found))} |")
    print(f"\n{NO_POLL}")


def figures(found: list[Outcome]) -> list[str]:
    reds = sum(each.reds for each in found)
    return [
        f"{sum((each.red_minutes or 0) * each.reds for each in found) / reds:.0f}",
        f"{sum(each.reds_at_trauma_centers for each in found) / reds:.0%}",
        f"{mean(each.past_tally for each in found):.1f}",
        f"{mean(each.score for each in found):.0f}",
    ]


if __name__ == "__main__":
    main()
