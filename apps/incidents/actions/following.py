"""What follows from any change. No action guesses at it: it is all derived from the state."""

from collections.abc import Iterable

from apps.accounts.actors import SYSTEM
from apps.core.care import Mode
from apps.incidents import events
from apps.incidents.actions.news import tell_route
from apps.incidents.actions.outages import catch_up
from apps.incidents.actions.poll import widen
from apps.incidents.actions.raising import raise_concerns, tell_of_the_stranded
from apps.incidents.actions.retime import retime
from apps.incidents.actions.stops import all_stops, minutes_to, route_of
from apps.incidents.actions.surges import wind_down
from apps.incidents.change import Change
from apps.incidents.models import Load
from apps.incidents.queries.concerns import still_to_move
from apps.incidents.queries.sheet import Sheet
from apps.incidents.queries.ways import between_hospitals


def follow_through(change: Change) -> None:
    incident = change.incident
    was_over = incident.is_over and not incident.raised.exists()
    if incident.ended_at:
        was_going_on = not incident.is_over
        wind_down(change)
        if was_going_on:
            told = set(incident.raised.values_list("key", flat=True))
            left = [each for each in still_to_move(Sheet(incident)) if each.key not in told]
            tell_of_the_stranded(change, left, rings=incident.is_over)
    if was_over and incident.is_over and change.recounted == set():
        incident.entries.filter(touched=True).update(touched=False)
        return
    sheet = change.sheet or Sheet(incident)
    if catch_up(change, sheet):
        sheet = sheet.again()
    sheet = widen(change, sheet)
    if change.recounted is None:
        from_scene = incident.loads.under_way().filter(own_minutes=False, origin=None)
        _follow_minutes(change, sheet, {*from_scene, *all_stops(incident.pk)})
    elif change.sheet is None:  # Else it is a new load, which moves no stop.
        _follow_minutes(change, sheet, all_stops(incident.pk))
    raise_concerns(change, sheet)
    _record_rows(change, sheet)


def _follow_minutes(change: Change, sheet: Sheet, loads: Iterable[Load]) -> None:
    """An ETA is the sheet's minutes, unless the crew gave its own."""
    retimed: dict[int, Load] = {}  # A stop of each vehicle.
    for load in sorted(loads, key=lambda each: (route_of(each).index(each), each.pk)):
        line = sheet.line(load.destination_id)
        if line is None or (direct := line.row.minutes.by(Mode(load.mode))) is None:
            continue
        if load.origin_id:  # The sheet's are from the scene. A first stop's were found by road.
            way = between_hospitals(change.incident)(load.origin_id, line.row.id)
            by_road = None if load.bus_id or load.driven else load.promised_minutes
            direct = by_road or way.ground or way.air
        if retime(change, load, minutes_to(change.incident, load, direct=direct)):
            retimed[load.bus_id or load.pk] = load
    for load in retimed.values():
        tell_route(change, load)


def _record_rows(change: Change, sheet: Sheet) -> None:
    wanted = change.recounted
    if lines := [line for line in sheet.lines if wanted is None or line.row.id in wanted]:
        change.record(
            events.Recounted(
                rows=tuple(line.row for line in lines),
                surges={line.row.id: line.entry.surge_id for line in lines},
            ),
            by=SYSTEM,
        )
