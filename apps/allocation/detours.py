"""How far a red may be driven. The score's wait at a full hospital has no bound, but the time that
a red can spare has."""

from functools import cache
from math import inf

from apps.allocation.centers import MUCH_SOONER_MINUTES
from apps.allocation.load import Request
from apps.allocation.rules import (
    FAR_PAST,
    LONGEST_DETOUR_MINUTES,
    Candidate,
    has_room,
    horizon,
    is_major,
    may_pass_its_default,
)
from apps.allocation.score import mismatch
from apps.allocation.sheet import Row, Source
from apps.core.care import Capability, Mode
from apps.core.counts import Triage
from apps.plans.schema import Score

TO_NO_CENTER_MINUTES = 60
JUST_PAST_MINUTES = 15


def soon_enough(
    candidates: list[Candidate], load: Request, *, reach: int, trauma: bool
) -> list[Candidate]:
    """A red is not driven hours past a hospital that could hold them for a flight, even if full.

    To a hospital that is no center the limit is shorter, until those nearer are swamped and it
    has offered places itself. Beyond `reach` it must be much nearer than a center, for a trauma
    red, unless it has given a tally and the center is full by more than a guess.
    """
    if load.most_urgent is not Triage.RED or load.mode is Mode.AIR:
        return candidates
    if all(each.minutes <= min(reach, TO_NO_CENTER_MINUTES) for each in candidates):
        return candidates
    within = horizon(LONGEST_DETOUR_MINUTES, (each.minutes for each in candidates))
    coping = (each.minutes for each in candidates if each.row.remaining.red > -FAR_PAST.red)
    offered = min(within, TO_NO_CENTER_MINUTES + min(coping, default=within))
    on_a_guess = horizon(TO_NO_CENTER_MINUTES, (each.minutes for each in candidates))
    centers = [each for each in candidates if each.row.offers(Capability.TRAUMA)]
    for each in centers if load.trauma_reds(trauma=trauma) else ():
        much_nearer = max(reach, each.minutes - MUCH_SOONER_MINUTES)
        on_a_guess = min(on_a_guess, much_nearer)
        if may_pass_its_default(each.row, load):
            offered = min(offered, much_nearer)

    silent = (c for c in candidates if c.row.source is not Source.REPORTED)
    silent_at = min((c.minutes for c in silent if has_room(c.row, load)), default=inf)

    def limit(row: Row) -> int:
        if row.offers(Capability.TRAUMA):
            return within
        # A full one is no better than a silent one that is as near, and has places.
        is_full = not has_room(row, load) and silent_at <= (row.minutes.ground or 0)
        return offered if row.source is Source.REPORTED and not is_full else on_a_guess

    return [each for each in candidates if each.minutes <= limit(each.row)]


def worth_passing_a_center(
    candidates: list[Candidate], load: Request, *, reach: int, trauma: bool, score: Score
) -> list[Candidate]:
    """However full the best center is, a default is worth only `reach` minutes more of travel and
    mismatch, and a hospital's own word only that many more of driving past a Level I or II.

    Room within `reach`, or where the crew asks to go, always counts. So does a place just past it
    that is no worse, or the limit would leave the red with the lesser of the two.
    """
    reds = [patient for patient in load.patients if patient.triage is Triage.RED]
    centers = [each for each in candidates if reds and each.row.offers(Capability.TRAUMA)]
    if not centers or load.mode is Mode.AIR:
        return candidates

    def drive(each: Candidate) -> float:
        return each.minutes + score.over_water * each.row.minutes.over_water

    def to_care(each: Candidate) -> float:
        return drive(each) + max(mismatch(each.row, r, trauma=trauma, score=score) for r in reds)

    major = min((each for each in centers if is_major(each.row)), key=to_care, default=None)
    on_its_word = drive(major) + reach if major else inf
    on_a_guess = cache(lambda: min(map(to_care, centers)) + reach)

    @cache
    def as_good() -> float:
        near = (each for each in candidates if each.minutes <= reach and has_room(each.row, load))
        return min(map(to_care, near), default=-inf)

    def is_worth_it(each: Candidate) -> bool:
        if each.row.source is Source.REPORTED and each.minutes <= on_its_word:
            return True
        if has_room(each.row, load) and (each.minutes <= reach or each.row.id == load.requested):
            return True
        is_just_past = each.minutes <= reach + JUST_PAST_MINUTES
        return (total := to_care(each)) <= on_a_guess() or (is_just_past and total <= as_good())

    return list(filter(is_worth_it, candidates))
