"""Whom to poll, and when to poll more. `nearby` is always nearest first."""

from collections.abc import Callable, Sequence
from functools import partial

from apps.allocation.load import Request
from apps.allocation.rules import barred, has_room
from apps.allocation.sheet import Row
from apps.core.care import Capability, Mode
from apps.core.counts import Counts
from apps.plans import Plan
from apps.plans.schema import Poll


def first_poll(nearby: Sequence[Row], poll: Poll) -> list[Row]:
    general = [row for row in nearby if not row.children_only]
    closest = general[: poll.closest]
    centers = [row for row in general if row.is_trauma_center]
    major = [row for row in centers if row.level in {1, 2}]
    # A children's hospital among the closest is asked too, but takes no adult's place.
    among = nearby[: nearby.index(closest[-1]) + 1] if closest else []
    chosen = [*among, *centers[: poll.trauma_centers], *major[: poll.major_trauma_centers]]
    return list({row.id: row for row in chosen}.values())


def places(sheet: Sequence[Row]) -> Counts:
    return sum((row.remaining.at_least_zero() for row in sheet if row.takes_anyone), Counts())


def uncovered(sheet: Sequence[Row], waiting: Counts) -> Counts:
    return (waiting - places(sheet)).at_least_zero()


def to_cover(short: Counts, nearby: Sequence[Row]) -> list[Row]:
    """The next hospitals out, until their places make up what is short."""
    added = []
    for row in nearby:
        if not short.total:
            break
        added.append(row)
        short = uncovered([row], short)
    return added


def to_place(
    load: Request, sheet: Sequence[Row], nearby: Callable[[], Sequence[Row]], plan: Plan
) -> list[Row]:
    """The hospitals to ask because the sheet has nowhere right for this load.

    `nearby` is called only then, which spares most loads the search.
    """
    reach, limit = plan.destinations.reach_minutes, plan.poll.limit_minutes
    added: list[Row] = []

    def seek(suits: Callable[[Row], bool], within: int) -> None:
        def serves(row: Row) -> bool:
            minutes = row.minutes.by(load.mode) or 0
            return not barred(row, load) and minutes <= within and suits(row)

        if not any(map(serves, [*sheet, *added])):
            added.extend([row for row in nearby() if serves(row)][:1])

    def has_place_for(capability: str, row: Row) -> bool:
        return row.offers(capability) and has_room(row, load)

    if load.contaminated:
        seek(partial(has_place_for, Capability.DECON), reach)
        seek(lambda row: row.offers(Capability.DECON), reach)
    for need in sorted(load.needs):
        seek(partial(has_place_for, need), limit)
    seek(lambda row: has_room(row, load), reach)
    seek(lambda row: has_room(row, load), limit)
    seek(lambda row: True, limit)
    if load.mode is Mode.BUS and (short := uncovered([*sheet, *added], load.counts)).total:
        asked = {row.id for row in (*sheet, *added)}
        added += to_cover(short, [row for row in nearby() if row.id not in asked])
    return added
