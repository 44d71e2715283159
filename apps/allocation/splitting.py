"""Sharing out a bus that no one hospital has room for. One vehicle makes every stop."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

from apps.allocation.advice import Advice
from apps.allocation.load import Request
from apps.allocation.rules import barred, colors_over, horizon, may_turn_away
from apps.allocation.sheet import Row
from apps.core.care import Capability, Mode
from apps.core.counts import Counts, Triage
from apps.core.text import listing
from apps.plans import Plan

NAMED = 3
TOO_LARGE = "No one hospital has room for this bus."
Legs = Callable[[str, str], int]  # The minutes from reaching one hospital to reaching the next.


class Stop(NamedTuple):
    row: Row
    share: Counts
    minutes: int = 0  # From the scene, by way of the stops before it.


class Split(NamedTuple):
    stops: list[Stop]  # In the order of the drive. None, or at least two.
    left: Counts  # Those who have no place at any of them.
    too_far: list[Row]  # They have places for those, but are too far along for this vehicle.


def split_of(
    sheet: Sequence[Row], load: Request, advice: Advice, plan: Plan, legs: Legs, bound_for: str
) -> Split:
    """The hospital that it is `bound_for` is filled first, though the bus has used up its turn.

    Reds are not shared out: room alone would take them past the rules.
    """
    rows = _able(sheet, load, plan, bound_for) if load.mode is Mode.BUS else {}
    # Room at a hospital so far off that the bus was not sent there is no reason to leave it whole.
    reach = plan.destinations.reach_minutes if bound_for in rows else inf
    near = [it for it in rows.values() if it.id == bound_for or (it.minutes.ground or 0) <= reach]
    if not near or not all(colors_over(row, load) for row in near):
        return Split([], Counts(), [])
    options = sorted(advice.options, key=lambda it: it.hospital != bound_for or not it.allowed)
    options = [option for option in options if option.hospital in rows]
    if load.counts.red and not (options and options[0].allowed):
        return Split([], Counts(), [])
    left, chosen, too_far = load.counts, list[Stop](), []
    for row in (rows[option.hospital] for option in options):
        room = replace(row.remaining.at_least_zero(), red=left.red)
        share = Counts(*(min(count, room[color]) for color, count in left.items()))
        if share.total and _is_short(_drive([*chosen, Stop(row, share)], legs), plan):
            chosen.append(Stop(row, share))
            left -= share
        elif share.total:
            too_far.append(row)
    too_far = [row for row in too_far if any(row.remaining[color] > 0 for color in left.colors)]
    return Split(_drive(chosen, legs) if chosen[1:] else [], left, too_far)


def _able(sheet: Sequence[Row], load: Request, plan: Plan, bound_for: str) -> dict[str, Row]:
    able = [row for row in sheet if not (barred(row, load) or may_turn_away(row, load))]
    able = [row for row in able if (row.minutes.ground or 0) <= plan.poll.limit_minutes]
    if load.contaminated:
        able = [row for row in able if not row.denies(Capability.DECON)] or able
        able = [row for row in able if row.offers(Capability.DECON)] or able
    limit = horizon(plan.destinations.reach_minutes, (row.minutes.ground for row in able))
    return {it.id: it for it in able if (it.minutes.ground or 0) <= limit or it.id == bound_for}


def _drive(shares: list[Stop], legs: Legs) -> list[Stop]:
    """The sickest get off first, and then those whose hospital is nearest to where the bus is."""
    first = min(shares, key=lambda each: each.share.urgency)
    route = [first._replace(minutes=first.row.minutes.ground or 0)]
    ahead = {each.row.id: each for each in shares if each is not first}
    while ahead:
        here = route[-1]
        _, leg, to = min((it.share.urgency, legs(here.row.id, pk), pk) for pk, it in ahead.items())
        route.append(ahead.pop(to)._replace(minutes=here.minutes + leg))
    return route


def _is_short(route: list[Stop], plan: Plan) -> bool:
    """Better over a tally than hours on a bus, past hospitals. Greens may ride twice as long."""
    reach, first = plan.destinations.reach_minutes, route[0].minutes
    limit = {Triage.RED: reach, Triage.YELLOW: reach, Triage.GREEN: 2 * reach}
    return all(each.minutes - first <= limit[each.share.colors[0]] for each in route)


def split_advice(
    sheet: Sequence[Row],
    load: Request,
    advice: Advice,
    plan: Plan,
    *,
    legs: Legs = lambda here, there: 0,
    bound_for: str = "",
) -> Iterator[str]:
    stops, left, too_far = split_of(sheet, load, advice, plan, legs, bound_for)
    say, said = plan.words.say, []
    if stops:
        shares = (f"{say(it.share)} to {it.row.spoken} ({it.minutes} min)" for it in stops)
        said.append(f"Split it: {listing(shares)}.")
    if too_far:
        others = listing(f"{row.spoken} ({row.minutes.ground} min)" for row in too_far[:NAMED])
        said.append(f"If you can, move {say(left)} to other vehicles. There is room at {others}.")
    if stops and left.total:
        who = "Else they" if too_far else f"That leaves {say(left)} without a place, who"
        said.append(f"{who} get off at the first stop.")
    if said:
        yield " ".join([TOO_LARGE, *said])
