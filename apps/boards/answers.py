"""The answer that is read to a crew, and what has changed since it was given."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from apps.allocation import Request, Row
from apps.allocation.rules import (
    barred,
    denied_care,
    lacks,
    misses_center,
    misses_decon,
    not_a_center,
)
from apps.allocation.troubles import Trouble
from apps.allocation.wording import HAS_DECON
from apps.boards.trips import Trip
from apps.core.care import Capability
from apps.core.text import listing
from apps.incidents.actions.divert import request_of
from apps.incidents.actions.repeats import as_heard
from apps.incidents.actions.split import warnings_now
from apps.incidents.actions.stops import route_of
from apps.incidents.models import Incident, Load
from apps.incidents.queries.sheet import Sheet


def asked_for(trips: Iterable[Trip], *, unit: str, load: str) -> Trip | None:
    """The one that a phone has just sent, which it knows by its unit until it has seen its id."""
    heard = as_heard(unit)
    theirs = (it for it in trips if str(it.load.pk) == load or as_heard(it.load.unit) == heard)
    return max(theirs, key=lambda it: it.load.pk, default=None)


def lacking_for(trip: Trip, sheet: Sheet) -> str:
    """As things are now. The load's own reasons are from when it was sent."""
    line = sheet.line(trip.load.destination_id)
    run = next((each for each in sheet.open_loads if each.id == trip.load.pk), None)
    if not (line and run):
        return ""
    return listing(lacks(line.row, each) for each in _lacking(trip.load, line.row, run.load))


def _lacking(load: Load, row: Row, request: Request) -> list[Capability]:
    lacking = set(denied_care(row, request, trauma=load.incident.situation.trauma))
    was_promised = HAS_DECON in load.reasons and misses_decon(row, request)
    return sorted(lacking | {Capability.DECON} if was_promised else lacking)


def last_answered(incident: Incident, said: str) -> Load | None:
    """The load that control was given these words for."""
    loads = incident.loads.exclude(status=Load.Status.CANCELED).select_related("destination")
    latest = loads.order_by("-pk") if said else ()
    return next((it for it in latest if said.startswith((f"{it} to ", it.route))), None)


def as_split(bus: Load) -> str:
    """Its stops in the order of the drive, and then a line for each warning."""
    ahead = [each for each in route_of(bus) if each.is_under_way]
    say = bus.incident.plan.words.say
    stops = (
        f"to {each.destination.spoken_name}, {each.eta_minutes} min, with {say(each.counts)}."
        for each in ahead
        if each.destination
    )
    warnings = dict.fromkeys(warning for each in ahead for warning in each.warnings)
    is_sound = ahead and not any(map(overtaken_by, ahead))
    return "\n".join([f"{bus} {' THEN '.join(stops)}", *warnings]) if is_sound else ""


def overtaken_by(load: Load) -> str:
    """That its hospital has closed, or lost what it needs, if its answer does not say so."""
    if not (load.is_under_way and load.counts.total):
        return ""
    [row] = Sheet(load.incident, only=load.destination_id).rows
    request, trauma = request_of(load.incident, load), load.incident.situation.trauma
    is_no_center = misses_center(row, request, trauma=trauma)
    facts = [
        not_a_center(row) if each is Capability.TRAUMA and is_no_center else lacks(row, each)
        for each in _lacking(load, row, request)
    ]
    facts += filter(None, [barred(row, request)])
    return listing(fact for fact in facts if f"{fact}." not in " ".join(load.warnings))


def warnings_of(first: Trip, stops: Sequence[Trip], sheet: Sheet) -> list[str]:
    """A split bus has one card, which must say what is wrong at its later stops too."""
    said = warnings_now(first.load)
    if line := sheet.line(first.load.destination_id):
        diverting = f"{line.row.spoken} is diverting"
        why = [f"{diverting}: {it.reason}" for it in line.outages if it.diverting and it.reason]
        said = [*why, *(each for each in said if not (why and each == f"{diverting}."))]
    for stop in stops:
        if (lacking := lacking_for(stop, sheet)) and stop.load.destination:
            said.append(f"{stop.load.destination.spoken_name} {lacking}.")
        said += stop.load.warnings
    return list(dict.fromkeys(said))


def stops_of(trips: Iterable[Trip], bus: Trip) -> list[Trip]:
    """It and its other shares, if it was split, in the order of the drive."""
    shares = (it for it in trips if it.load.bus_id == bus.load.pk and not it.is_finished)
    return sorted([bus, *shares], key=lambda it: (it.load.eta_minutes or 0, it.load.pk))


def held_up(trips: Iterable[Trip]) -> list[str]:
    """For the top of the scene's page: a sentence for each hospital that its loads cannot use."""
    units = defaultdict(list)
    for trip in trips:
        there = trip.load.destination.spoken_name if trip.load.destination else ""
        if trip.is_barred:
            units[f"cannot go to {there} now."].append(trip.load.unit)
        elif Trouble.NO_DECON in trip.troubles and not trip.load.departed_at:
            units[f"would find NO DECON at {there}."].append(trip.load.unit)
    return [f"{'; '.join(its)} {fact}" for fact, its in sorted(units.items())]
