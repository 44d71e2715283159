"""Where a load that is on its way could go instead."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from apps.allocation.advice import Situation
from apps.allocation.centers import MUCH_BETTER, MUCH_SOONER_MINUTES
from apps.allocation.load import Request, Run
from apps.allocation.rules import (
    FAR_PAST,
    barred,
    has_room,
    is_doubtful,
    is_major,
    is_needless_flight,
    may_turn_away,
    misses_decon,
    past_tally,
)
from apps.allocation.score import cost, mismatch
from apps.allocation.sheet import Between, Row
from apps.core.care import Capability, Need
from apps.core.counts import Triage
from apps.plans import Plan
from apps.plans.schema import Score

MUCH_LONGER_MINUTES = 15


def is_worth_turning(load: Request, there: Row, other: Row, situation: Situation) -> bool:
    """A vehicle on the road is not sent much farther for room alone, unless `there` is swamped."""
    has_given_up = Capability.TRAUMA in there.lost and other.offers(Capability.TRAUMA)
    if _cannot_stay(load, there) or (has_given_up and load.trauma_reds(trauma=situation.trauma)):
        return True
    color, trauma, score = load.most_urgent, situation.trauma, situation.plan.score
    weigh = partial(cost, load=load, trauma=trauma, score=score)
    lack = partial(mismatch, trauma=trauma, score=score)
    near, far = (row.minutes.by(load.mode) or 0 for row in (there, other))
    if weigh(there, minutes=near) <= weigh(other, minutes=far):
        return False
    gain = max(lack(there, patient) - lack(other, patient) for patient in load.patients)
    is_swamped = past_tally(there, load)[color] > FAR_PAST[color]
    return is_swamped or far - near <= MUCH_LONGER_MINUTES + max(0, gain)


def gives_up_care(load: Request, there: Row, other: Row, situation: Situation) -> bool:
    """Its reds would get less there, and nothing but room or minutes makes them go."""
    if _cannot_stay(load, there):
        return False
    lack = partial(mismatch, trauma=situation.trauma, score=situation.plan.score)
    reds = (patient for patient in load.patients if patient.triage is Triage.RED)
    return any(lack(other, red) - lack(there, red) >= MUCH_BETTER for red in reds)


def _cannot_stay(load: Request, there: Row) -> bool:
    return bool(barred(there, load)) or misses_decon(there, load) or may_turn_away(there, load)


def better_centers(
    free: Sequence[Row], run: Run, there: Row, situation: Situation, between: Between
) -> Iterator[Row]:
    plan, is_at_center = situation.plan, there.offers(Capability.TRAUMA)
    farther = plan.destinations.trauma_reach(run.load.mode)
    if not (farther and run.load.trauma_reds(trauma=situation.trauma)):
        return
    if is_needless_flight(there, run.load) and not run.is_transfer:
        farther = max(farther, plan.poll.limit_minutes)
    for row in (each for each in free if each.offers(Capability.TRAUMA)):
        if not is_at_center:
            worth = max(farther, _surely_gained(run.load, there, row, plan.score))
            if can_take(row, run, there, between, farther=worth, needs=()):
                yield row
        elif (row.level or 0) <= (there.level or 0):
            # A higher level is worth minutes, as in the score.
            gain = plan.score.mismatch(there.level) - plan.score.mismatch(row.level)
            sooner = gain - _worth_a_turn(run, plan)
            outranks = is_major(row) and not is_major(there)  # Even a pediatric Level III.
            needs = run.load.needs - {Need.PEDIATRIC} if outranks else run.load.needs
            if can_take(row, run, there, between, farther=sooner, needs=needs):
                yield row


def much_nearer(
    free: Sequence[Row], run: Run, there: Row, situation: Situation, between: Between
) -> Iterator[Row]:
    """With all the care that it would have, for reds who need no center or are bound for none."""
    is_well_bound = run.load.trauma_reds(trauma=situation.trauma) and there.offers(
        Capability.TRAUMA
    )
    if is_well_bound or run.is_transfer:
        return
    sooner = -_worth_a_turn(run, situation.plan)
    for row in free:
        is_sound = row.lost <= there.lost and not (row.may_be_full or row.minutes.over_water)
        if is_sound and can_take(row, run, there, between, farther=sooner, needs=run.load.needs):
            yield row


def _worth_a_turn(run: Run, plan: Plan) -> int:
    return plan.destinations.reach_minutes if run.has_departed else MUCH_SOONER_MINUTES


def _surely_gained(load: Request, there: Row, center: Row, score: Score) -> float:
    """The minutes that the score would drive one of its reds for that center's care."""
    lack = partial(mismatch, trauma=True, score=score)
    gain = max(lack(there, red) - lack(center, red) for red in load.trauma_reds(trauma=True))
    return gain - score.crowding - (0 if center.heard else score.not_heard_from)


def can_take(
    row: Row, run: Run, there: Row, between: Between, *, farther: float, needs: Iterable[str]
) -> bool:
    """In place of `there`, with no loss of decon or of these needs, and only so much `farther`."""
    # The rows' minutes are from the scene, and those of a load that was turned on its way are not.
    whole_way = 0 if run.origin else there.minutes.by(run.load.mode) or 0
    load, limit = run.load, max(run.minutes or 0, whole_way) + farther
    if limit <= 0 or row.id in {run.origin, there.id}:
        return False
    if not has_room(row, load) or is_doubtful(row, load):
        return False
    kept = [*needs, Capability.DECON] if load.contaminated else needs
    if any(row.denies(each) or (there.offers(each) and not row.offers(each)) for each in kept):
        return False
    row = replace(row, minutes=between(run.origin, row.id)) if run.origin else row
    return not barred(row, load) and (row.minutes.by(load.mode) or 0) <= limit
