"""Concerns about reds who could go somewhere better than where they are bound."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from apps.allocation.advice import Situation
from apps.allocation.centers import MUCH_SOONER_MINUTES
from apps.allocation.instead import MUCH_LONGER_MINUTES, better_centers, can_take, much_nearer
from apps.allocation.load import Run
from apps.allocation.rules import barred, is_below, lacks, unfit_for_reds
from apps.allocation.sheet import Between, Row, Source
from apps.allocation.troubles import Concern, Trouble
from apps.core.care import Capability, Mode, Need
from apps.core.counts import Triage
from apps.core.text import listing

NAMED = 4
BOUND_FOR = {
    "": "Not bound for a trauma center",
    "far": "Bound for a much farther or lesser trauma center",
    "nearer": "Bound for a much farther hospital",
}


def of_centers(
    rows: Sequence[Row], runs: Sequence[Run], situation: Situation, between: Between
) -> Iterator[Concern]:
    """Reds who went to no center or a long way for want of a place, and could have one now."""
    by_id, free = {row.id: row for row in rows}, [row for row in rows if row.remaining.red > 0]
    units, room = defaultdict(list), defaultdict(set)
    for run in sorted(runs, key=lambda run: (not run.load.is_in_shock, -run.id)):
        there = by_id.get(run.destination or "")
        if there is None or run.is_override or not run.load.counts.red:
            continue
        about = "far" * there.offers(Capability.TRAUMA)
        if not (better := next(better_centers(free, run, there, situation, between), None)):
            about, better = "nearer", next(much_nearer(free, run, there, situation, between), None)
        if better:
            units[about].append((run.id, run.unit))
            room[about].add(_has_room(better, situation))
    in_shock = {run.id for run in runs if run.load.is_in_shock} if units else set()
    for about, its in units.items():
        order = "the sickest" if its[0][0] in in_shock else "the latest"
        named = ", ".join(unit for _, unit in its[:NAMED]) + (" and more" if its[NAMED:] else "")
        text = f"{listing(sorted(room[about]))}. {BOUND_FOR[about]}, {order} first: {named}."
        yield Concern(
            Trouble.CENTER_FREE, text, about=about, reds=len(its), named=tuple(its[:NAMED])
        )


def of_long_ways(
    row: Row, runs: Sequence[Run], centers: Sequence[Row], situation: Situation, between: Between
) -> Iterator[Concern]:
    """Only control may put a center over its tally, so she must hear what not doing so costs."""
    plan = situation.plan
    for run in runs:
        reds = run.load.counts.red and run.load.trauma_reds(trauma=situation.trauma)
        if not reds or run.load.mode is Mode.AIR or run.is_override:
            continue
        minutes = (between(run.origin, row.id) if run.origin else row.minutes).ground or 0
        spare = MUCH_SOONER_MINUTES if run.load.is_in_shock else plan.destinations.reach_minutes
        within = minutes - spare
        others = (it for it in centers if within > 0 and it.id != run.origin)
        if run.origin:
            others = (replace(it, minutes=between(run.origin, it.id)) for it in others)
        able = (it for it in others if not (barred(it, run.load) or is_below(it, row.level)))
        nearest = min(able, key=lambda it: it.minutes.ground or 0, default=None)
        if nearest and (nearest.minutes.ground or 0) <= within:
            text = f"{run.unit} with {plan.words.say(run.load.counts)} is bound for "
            why = f"{row.spoken}, {minutes} min from {'its start' if run.origin else 'the scene'}, "
            why += f"past {nearest.spoken} at {nearest.minutes.ground} min."
            trouble = Trouble.PASSES_A_CENTER
            yield Concern(trouble, text + why, True, row.id, run.id, reds=len(reds), why=why)


def of_needless_transfers(
    rows: Sequence[Row], runs: Sequence[Run], situation: Situation
) -> Iterator[Concern]:
    """Reds who are waiting to leave a center that has places again, for one that is no better."""
    by_id = {row.id: row for row in rows}
    for run in runs:
        here, there = by_id.get(run.origin or ""), by_id.get(run.destination or "")
        reds = len(run.load.trauma_reds(trauma=situation.trauma))
        if not (here and there and reds) or run.has_departed or unfit_for_reds(here):
            continue
        is_as_good = not is_below(here, there.level) and all(map(here.offers, run.load.needs))
        if is_as_good and here.remaining.red >= reds and not barred(here, run.load):
            text = f"{run.unit} has not left for {there.spoken}, and "
            text += f"{_has_room(here, situation)}. They may be better where they are."
            yield Concern(
                Trouble.MAY_STAY, text, hospital=there.id, load=run.id, reds=reds, origin=here.id
            )


def with_room_elsewhere(
    found: list[Concern],
    rows: Sequence[Row],
    runs: Sequence[Run],
    situation: Situation,
    between: Between,
) -> Iterator[Concern]:
    """Reds who are over a tally or short of care ring again when something can be done about it."""
    by_id, run_by_id = {row.id: row for row in rows}, {run.id: run for run in runs}
    free = [row for row in rows if row.remaining.red > 0]
    if situation.contaminated:
        free = [row for row in free if row.offers(Capability.DECON)] or free
    for each in found:
        lacks_care = each.trouble in {Trouble.NO_CARE, Trouble.CARE_UNLISTED} and each.reds
        if lacks_care or (each.trouble is Trouble.OVER_TALLY and each.about == Triage.RED):
            run, there = run_by_id[each.load or 0], by_id[each.hospital or ""]
            is_trauma = bool(run.load.trauma_reds(trauma=situation.trauma))
            needs = run.load.needs | {Need.TRAUMA} if is_trauma else run.load.needs
            can = partial(
                can_take,
                run=run,
                there=there,
                between=between,
                farther=MUCH_LONGER_MINUTES,
                needs=needs,
            )
            level = there.level if is_trauma else None
            able = (r for r in free if not lacks_care or _has_too(r, each.about, level))
            if is_trauma and Capability.TRAUMA in there.lost:
                able = (r for r in able if r.offers(Capability.TRAUMA))
            if not run.is_override and (row := next(filter(can, able), None)):
                each = replace(each, remedy=f"{_has_room(row, situation)}.")
        yield each


def _has_too(row: Row, capability: str, level: int | None) -> bool:
    return row.offers(capability) and not is_below(row, level)


def _has_room(row: Row, situation: Situation) -> str:
    buts = ["is diverting"] * row.diverting + ["may be full"] * row.may_be_full
    no_decon = {Capability.DECON} if situation.contaminated else set()
    buts += [lacks(row, it) for it in sorted(row.lost | no_decon) if not row.offers(it)]
    name = f"{row.spoken}, which {listing(buts)}," if buts else row.spoken
    room = f"room for {row.remaining.red} {situation.plan.words.red}"
    is_its_word = row.source is Source.REPORTED
    return f"{name} has {room}" if is_its_word else f"{name} may have {room} (a default)"
