"""What if: the same loads under each policy. These are estimates from a model, with no database."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, partial

from apps.allocation import Request, Row, Situation, score
from apps.core.care import Capability
from apps.core.counts import COLORS, Triage
from apps.core.refusals import Refusal
from apps.drills.choices import Choices
from apps.drills.scenario import Scenario, Step, Vehicle
from apps.drills.worksheet import Worksheet, request_for
from apps.plans import Plan
from apps.regions.models import hospital_key

POLICIES = {"rotation": "Rotation", "nearest": "Nearest", "soonest-care": "Soonest care"}
NO_POLL = "The model does not poll: every hospital is on the sheet from the start."

Chooser = Callable[[Worksheet, Vehicle, Request], Row | None]


@dataclass(frozen=True, kw_only=True)
class Outcome:
    policy: str
    title: str
    reds: int  # Those that were given a hospital.
    red_minutes: float | None  # Their mean of travel, mismatch and waiting. None with no reds.
    reds_at_trauma_centers: int
    past_tally: int  # Transported patients beyond their hospital's last capacity.
    unplaced: int  # Patients whom no hospital could take.
    score: float  # Weighted minutes, over all patients. Lower is better.
    destinations: tuple[str | None, ...]


def compare(scenario: Scenario, plan: Plan | None = None) -> list[Outcome]:
    """One outcome for each of `POLICIES`, in that order. All else in the plan is kept."""
    plan = plan or scenario.plan
    steps = list(with_requests(scenario, plan))
    return [
        _play(scenario, steps, plan, _by_policy(policy, scenario, plan), policy, title)
        for policy, title in POLICIES.items()
    ]


def as_it_happened(scenario: Scenario, plan: Plan | None = None) -> Outcome | None:
    """The same measures for where the loads really went, if the scenario says."""
    if not any(load.went_to for load in scenario.loads):
        return None
    plan = plan or scenario.plan

    def went_to(sheet: Worksheet, vehicle: Vehicle, load: Request) -> Row | None:
        return sheet.rows.get(hospital_key(vehicle.went_to)) if vehicle.went_to else None

    steps = with_requests(scenario, plan)
    return _play(scenario, steps, plan, went_to, "actual", "As it happened")


def with_requests(scenario: Scenario, plan: Plan) -> Iterator[tuple[Step, Request | None]]:
    for number, step in enumerate(scenario.timeline, start=1):
        try:
            yield step, request_for(step.load, scenario.incident, plan) if step.load else None
        except Refusal as refusal:
            raise Refusal(f"timeline[{number}]: {refusal}") from None


def _by_policy(policy: str, scenario: Scenario, plan: Plan) -> Chooser:
    destinations = plan.destinations.model_copy(update={"policy": policy})
    plan = plan.model_copy(update={"destinations": destinations})
    situation = Situation(plan, trauma=scenario.incident.kind == "trauma")
    choices = cache(partial(Choices, situation))
    return lambda sheet, vehicle, load: choices(load).best(sheet)


def _play(
    scenario: Scenario,
    steps: Iterable[tuple[Step, Request | None]],
    plan: Plan,
    choose: Chooser,
    policy: str,
    title: str,
) -> Outcome:
    sheet, trauma = Worksheet(scenario, plan), scenario.incident.kind == "trauma"
    minutes: dict[Triage, float] = defaultdict(float)
    destinations: list[str | None] = []
    at_centers = unplaced = past_tally = 0
    for step, load in steps:
        if step.load is None or load is None:
            sheet.note(step)
            continue
        row = choose(sheet, step.load, load)
        destinations.append(row.id if row else None)
        if row is None:
            unplaced += load.counts.total
            continue
        sheet.send(load, row)
        at_centers += load.counts.red if row.offers(Capability.TRAUMA) else 0
        travel = row.minutes.by(load.mode)
        for patient in load.patients:
            minutes[patient.triage] += row.minutes.air if travel is None else travel
            minutes[patient.triage] += score.mismatch(row, patient, trauma=trauma, score=plan.score)
    for row in sheet.rows.values():
        for color in COLORS:
            # Walk-ins stand first, whenever they came.
            ranks = range(row.walk_ins[color] + 1, row.patients[color] + 1)
            places = row.capacity[color]
            minutes[color] += sum(score.wait(rank, places, plan.score) for rank in ranks)
            past_tally += sum(rank > places for rank in ranks)
    reds = sum(row.sent.red for row in sheet.rows.values())
    return Outcome(
        policy=policy,
        title=title,
        reds=reds,
        red_minutes=round(minutes[Triage.RED] / reds, 1) if reds else None,
        reds_at_trauma_centers=at_centers,
        past_tally=past_tally,
        unplaced=unplaced,
        score=round(sum(plan.score.weight(color) * minutes[color] for color in COLORS), 1),
        destinations=tuple(destinations),
    )
