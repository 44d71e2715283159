"""The advice for a load, as it would be given now."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf

from apps.allocation import Advice, Request, Row, advise, polling
from apps.allocation.centers import MUCH_SOONER_MINUTES
from apps.allocation.loading import for_the_children
from apps.allocation.rules import barred, has_room, horizon
from apps.core.care import Mode
from apps.core.counts import Counts, Triage
from apps.incidents.queries.sheet import Sheet
from apps.regions.models import Hospital, hospital_key


@dataclass(frozen=True)
class Ranking:
    advice: Advice
    rows: Sequence[Row]  # What it was ranked from.
    to_poll: Sequence[Row]  # Those that it needs to hear from, and that are not on the sheet yet.


def rank(
    sheet: Sheet,
    load: Request,
    *,
    leaving: str | None = None,
    bound_for: str | None = None,
    retimed: Callable[[Sequence[Row]], Sequence[Row]] = list,
) -> Ranking:
    """Rank the sheet, and whatever beyond it could be better. `leaving` is not considered.

    A load that is `bound_for` a hospital has its places there already, and does not need more.
    """
    plan, situation = sheet.incident.plan, sheet.situation
    load, named, doubts = _with_request_checked(sheet, load)
    not_these = {leaving, sheet.origin and sheet.origin.pk}
    rows = {
        row.id: _without(row, load.counts) if row.id == bound_for else row
        for row in (*sheet.rows, *_better_care(sheet, load), *named)
        if row.id not in not_these
    }
    added = polling.to_place(
        load,
        list(rows.values()),
        lambda: [row for row in sheet.in_reach if row.id not in rows.keys() | not_these],
        plan,
        trauma=situation.trauma,
        reds_waiting=situation.reds_waiting,
        special=lambda: [row for row in sheet.special if row.id not in rows.keys() | not_these],
    )
    rows |= {row.id: row for row in added}
    rows = {row.id: row for row in retimed(list(rows.values()))}
    if left := sheet.line(leaving):
        situation = replace(
            situation, is_diversion=left.row.is_trauma_center, is_second_choice=True
        )
    here = sheet.line(sheet.origin.pk) if sheet.origin else None
    if here and here.row.children_only and not load.only_children:  # Its level is for children.
        situation = replace(situation, origin_level=None)
    advice = advise(list(rows.values()), load, situation)
    best = [rows[advice.best.hospital]] if advice.best else []
    if best and load.contaminated:  # Only its answer on decon can open it to the next child.
        best += filter(None, [for_the_children(list(rows.values()), load, best[0].id, plan)])
    return Ranking(
        replace(advice, warnings=(*advice.warnings, *doubts)),
        list(rows.values()),
        [row for row in best if not row.listed],
    )


def _without(row: Row, aboard: Counts) -> Row:
    return replace(row, sent=row.sent - aboard)


def _better_care(sheet: Sheet, load: Request) -> list[Row]:
    if load.most_urgent is Triage.GREEN:
        return []
    rule = sheet.incident.plan.destinations

    def reach_of(trip: Request) -> int:
        minutes = (row.minutes.by(trip.mode) for row in sheet.rows if not barred(row, trip))
        return horizon(max(rule.reach_minutes, rule.trauma_reach(trip.mode)), minutes)

    reach = reach_of(load)
    by_air = reach_of(replace(load, mode=Mode.AIR)) if _may_be_flown(sheet, load) else -1
    return [
        row
        for row in sheet.special
        if ((way := row.minutes.by(load.mode)) is not None and way <= reach)
        or row.minutes.air <= by_air
    ]


def _may_be_flown(sheet: Sheet, load: Request) -> bool:
    """Then the answer names where a helicopter would go, and must see what that load would."""
    whole = (row for row in sheet.rows if row.is_trauma_center and not row.lost)
    ways = [row.minutes for row in whole if has_room(row, load)]
    dry = (way for way in ways if not (way.over_water or way.ferry))
    is_near = any((way.ground or inf) - way.air < MUCH_SOONER_MINUTES for way in dry)
    return load.most_urgent is Triage.RED and (bool(load.needs) or not is_near)


def _with_request_checked(sheet: Sheet, load: Request) -> tuple[Request, list[Row], list[str]]:
    """A request that cannot be followed is a warning, since a load always gets an answer."""
    if not load.requested:
        return load, [], []
    key = hospital_key(load.requested)
    if listed := [row for row in sheet.rows if hospital_key(row.id) == key]:
        return replace(load, requested=listed[0].id), [], []
    limit = sheet.incident.plan.poll.limit_minutes
    near = [row for row in sheet.in_reach if hospital_key(row.id) == key]
    if near and (near[0].minutes.by(load.mode) or 0) <= limit:
        return replace(load, requested=near[0].id), near, []
    hospital = Hospital.objects.filter(key=key).first()
    if hospital is None:
        doubt = "The hospital that you asked for is not on the list."
    else:
        cause = "is too far away" if hospital.receives else "does not receive patients"
        doubt = f"You asked for {hospital.spoken_name}, but it {cause}."
    return replace(load, requested=None), [], [doubt]
