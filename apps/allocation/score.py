"""What a load would add to the incident's total: weighted minutes until the right care."""

from apps.allocation.load import Casualty, Request
from apps.allocation.rules import is_doubtful
from apps.allocation.sheet import Row
from apps.core.care import Capability, Mode, Need
from apps.plans.schema import Score


def cost(row: Row, load: Request, *, minutes: int, trauma: bool, score: Score) -> float:
    travel = minutes + (0 if row.heard else score.not_heard_from)
    if row.minutes.over_water and load.mode is not Mode.AIR:
        travel += score.over_water
    if is_doubtful(row, load):
        travel += score.doubtful
    total = sum(
        score.weight(patient.triage) * (travel + mismatch(row, patient, trauma=trauma, score=score))
        for patient in load.patients
    )
    ahead = row.patients + row.spoken_for if row.may_be_full else row.patients
    capacity = row.capacity - row.backlog
    for color, count in load.counts.items():
        ranks = range(ahead[color] + 1, ahead[color] + count + 1)
        total += score.weight(color) * sum(wait(rank, capacity[color], score) for rank in ranks)
    # Rounded, so that equal hospitals tie exactly and take turns.
    return round(total, 6)


def mismatch(row: Row, patient: Casualty, *, trauma: bool, score: Score) -> float:
    """Minutes that stand for care that this hospital cannot give this patient."""
    if not patient.is_urgent:
        return 0
    is_trauma = trauma or Need.TRAUMA in patient.needs
    unmet = 0
    for need in patient.needs:
        unmet += need != Need.TRAUMA and not row.offers(need)
    if Capability.CT in row.lost and (is_trauma or Need.NEURO in patient.needs):
        unmet += 1
    return (score.mismatch(row.level) if is_trauma else 0) + score.unmet_need * unmet


def wait(rank: int, capacity: int, score: Score) -> float:
    """Minutes that a hospital's rank-th patient of one color waits, counting from 1."""
    places = max(1, capacity)
    crowding = score.crowding * (rank - 1) / places
    if rank <= capacity:
        return crowding
    return crowding + score.over_tally * (1 + (rank - capacity - 1) / places)
