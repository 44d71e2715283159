"""Advice on how a vehicle was filled. It is only ever a warning."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from apps.allocation.advice import Advice
from apps.allocation.load import Request
from apps.allocation.rules import barred, colors_over, has_room, horizon, may_turn_away
from apps.allocation.sheet import Row
from apps.core.care import Capability, Mode, Need
from apps.core.counts import COLORS, Counts, Triage
from apps.core.text import listing
from apps.plans import Plan

MOST_ABOARD = {Mode.ALS: 6, Mode.BLS: 6, Mode.AIR: 6, Mode.BUS: 60}
AIRCRAFT = re.compile(r"\bair(?:lift|care|med|evac|link)?\d*\b|flight|copter|\bhel[io]\b|medevac")


def vehicle_advice(unit: str, mode: Mode) -> Iterator[str]:
    if mode is not Mode.AIR and AIRCRAFT.search(unit.casefold()):
        yield f"{unit} is entered as going by road. If it is a helicopter, correct the load."


def loading_advice(load: Request, plan: Plan) -> Iterator[str]:
    rule, words, counts = plan.loading, plan.words, load.counts
    is_ambulance = load.mode in {Mode.ALS, Mode.BLS}
    if crowd := too_many(load.mode, counts.total):
        yield f"{crowd} Correct the load if that is a slip."
    if is_ambulance and counts.total < rule.least_patients:
        yield f"The plan asks for at least {rule.least_patients} patients in each unit."
    most = rule.most_red_on_bls
    if load.mode is Mode.BLS and most is not None and counts.red > most:
        yield f"The plan asks for at most {most} {words.red} on a BLS unit."
    most = rule.most_red_or_yellow_by_ground
    if is_ambulance and most is not None and counts.red + counts.yellow > most:
        yield f"The plan asks for at most {most} {words.red} or {words.yellow} in an ambulance."
    if is_ambulance and rule.red_with_yellow and counts.red > 1:
        yield f"The plan pairs one {words.red} with one {words.yellow}."
    if is_ambulance and rule.greens_by_bus and load.most_urgent is Triage.GREEN:
        yield f"The plan sends {words.green} patients by bus."
    if rule.child_with_parent and all(patient.is_child for patient in load.patients):
        yield "Keep a child with a parent where you can."
    if rule.decon_before_transport and load.contaminated:
        yield "The plan asks for decon before transport."
    if load.mode is Mode.AIR and load.contaminated:
        yield "Decon before flying: a contaminated patient endangers the aircraft's crew."


def parting_advice(
    sheet: Sequence[Row], load: Request, bound_for: str, plan: Plan
) -> Iterator[str]:
    """That an adult aboard keeps a red or yellow child from a children's hospital."""
    if Need.PEDIATRIC not in load.needs:
        return
    to = next(row for row in sheet if row.id == bound_for)
    children = replace(load, patients=tuple(each for each in load.patients if each.is_child))
    if children == load or to.offers(Capability.PEDIATRIC):
        return
    reach = (to.minutes.by(load.mode) or 0) + plan.destinations.reach_minutes
    able = {
        row.spoken: minutes
        for row in sheet
        if row.children_only and not barred(row, children) and has_room(row, children)
        if (minutes := row.minutes.by(load.mode) or 0) <= reach
    }
    if able:
        name = min(able, key=able.__getitem__)
        whom = "child" if len(children.patients) == 1 else "children"
        yield f"{name}, {able[name]} min, could take the {whom} if no adult patient rode along."


def too_many(mode: Mode, count: int) -> str | None:
    """A count that is more likely a slip of the finger than a full vehicle."""
    if count <= MOST_ABOARD[mode]:
        return None
    vehicle = {Mode.AIR: "helicopter", Mode.BUS: "bus"}.get(mode, "ambulance")
    return f"That is {count} patients in one {vehicle}."


def shares_of(
    sheet: Sequence[Row], load: Request, advice: Advice, plan: Plan, *, bound_for: str | None = None
) -> list[tuple[Row, Counts]]:
    """For a bus that no one hospital has room for, the shares that would fit. Else nothing.

    The hospital that it is `bound_for` is filled first, though the bus has used up its turn.
    """
    if load.mode is not Mode.BUS:
        return []
    able = [row for row in sheet if not (barred(row, load) or may_turn_away(row, load))]
    able = [row for row in able if (row.minutes.ground or 0) <= plan.poll.limit_minutes]
    if load.contaminated:
        able = [row for row in able if row.offers(Capability.DECON)] or able
    # One bus makes every stop, so a far one would keep its share on the road for hours.
    limit = horizon(plan.destinations.reach_minutes, (row.minutes.ground for row in able))
    rows = {it.id: it for it in able if (it.minutes.ground or 0) <= limit or it.id == bound_for}
    if not all(colors_over(row, load) for row in rows.values()):
        return []
    left, shares = load.counts, []
    options = sorted(
        advice.options, key=lambda each: each.hospital != bound_for or not each.allowed
    )
    for row in (rows[option.hospital] for option in options if option.hospital in rows):
        room = row.remaining.at_least_zero()
        share = Counts(*(min(count, room[color]) for color, count in left.items()))
        if share.total:
            shares.append((row, share))
            left -= share
    shares.sort(key=lambda each: COLORS.index(each[1].colors[0]))  # The sickest get off first.
    return shares if len(shares) > 1 else []


def split_advice(sheet: Sequence[Row], load: Request, advice: Advice, plan: Plan) -> Iterator[str]:
    if shares := shares_of(sheet, load, advice, plan):
        said = listing(f"{plan.words.say(share)} to {row.spoken}" for row, share in shares)
        left = load.counts - sum((share for _, share in shares), Counts())
        rest = f" That leaves {plan.words.say(left)} without a place." if left.total else ""
        yield f"No one hospital has room for this bus. Split it: {said}.{rest}"
