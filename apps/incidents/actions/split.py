"""Splitting a bus that no one hospital has room for."""

from zlib import crc32

from apps.allocation import Basis
from apps.allocation.splitting import TOO_LARGE, Stop, split_advice, split_of
from apps.allocation.wording import no_control
from apps.core import limits
from apps.core.care import Mode
from apps.core.counts import Counts
from apps.core.refusals import Conflict
from apps.incidents import access, wording
from apps.incidents.actions import places
from apps.incidents.actions.assign import assign, request_for
from apps.incidents.actions.boarding import put_aboard
from apps.incidents.actions.divert import ranking_for, request_of, send_elsewhere
from apps.incidents.actions.move import current
from apps.incidents.actions.news import tell_senders
from apps.incidents.actions.restate import restate
from apps.incidents.actions.stays import leave_behind
from apps.incidents.actions.stops import is_split, legs_in, route_of
from apps.incidents.change import Change, action
from apps.incidents.models import Incident, Load, Patient
from apps.notifications.models import Kind
from apps.regions.models import Hospital


@action(by=access.PARTICIPANTS)
def split_load(change: Change, *, load: Load, as_seen: str = "") -> list[Load]:
    """Make a load of each share. The first keeps whoever has no place anywhere.

    With `as_seen`, a `key_of` some stops, only if those are still the ones advised.
    """
    load = current(change, load)
    access.require_sends(change.actor, change.part, load)
    if is_split(load):
        raise Conflict(
            f"{load} is split already. {' '.join(each.route for each in route_of(load))}"
        )
    if not (route := stops_for(change.incident, load)):
        raise Conflict(f"{load} needs no split, or there is nowhere to send a share of it.")
    if as_seen not in {"", key_of(route)}:
        raise Conflict(f"Places have changed, so {load} was NOT split. Open it for the new split.")
    hospitals = Hospital.objects.in_bulk([stop.row.id for stop in route])
    former, left = load.counts, list(load.patients.select_related("surge"))
    left.sort(key=lambda each: not each.as_casualty(change.incident).is_child)  # Off first.
    parts = [(hospitals[stop.row.id], _take(left, stop.share)) for stop in route[1:]]
    leaving = [patient for _, patients in parts for patient in patients]
    _take_off(change, load, leaving)
    change.decided.add(load.pk)
    restate(change, load, former=former, former_unit=load.unit, split=True)
    if (first := hospitals[route[0].row.id]) != load.destination:
        send_elsewhere(
            change, load, reason="It was split.", chosen=first, basis=Basis.PLAN, as_told=former
        )
    stops = [load, *(_share(change, load, *part) for part in parts)]
    load.warnings = _but_the_split(load.warnings)
    load.save(update_fields=["warnings"])
    change.recount()
    return stops


def stops_for(incident: Incident, load: Load) -> list[Stop]:
    """How a bus that no one hospital has room for would be split."""
    if not _may_be_split(load):
        return []
    ranking, request = ranking_for(incident, load), request_of(incident, load)
    legs, bound_for = legs_in(incident), load.destination_id or ""
    return split_of(ranking.rows, request, ranking.advice, incident.plan, legs, bound_for).stops


def key_of(route: list[Stop]) -> str:
    return str(crc32(repr([(stop.row.id, stop.share) for stop in route]).encode()))


def warnings_now(load: Load) -> list[str]:
    """Places may have gone since its split was advised, and a driver must hear one route.
    Control may have come."""
    said = _but_the_split(load.warnings)
    if load.incident.control_id:
        said = [each for each in said if each != no_control(load.incident.plan)]
    if not _may_be_split(load):
        return said
    incident, bound_for = load.incident, load.destination_id or ""
    ranking, request = ranking_for(incident, load), request_of(incident, load)
    legs = legs_in(incident)
    split = split_advice(
        ranking.rows, request, ranking.advice, incident.plan, legs=legs, bound_for=bound_for
    )
    return [*said, *split]


def _may_be_split(load: Load) -> bool:
    is_bus = load.mode == Mode.BUS
    return is_bus and load.is_open and load.counts.total > 0 and not is_split(load)


def _but_the_split(warnings: list[str]) -> list[str]:
    return [each for each in warnings if not each.startswith(TOO_LARGE)]


def _take(patients: list[Patient], share: Counts) -> list[Patient]:
    """From the end of the list, which is left without them."""
    taken = [
        patient
        for color, count in share.items()
        for patient in [each for each in reversed(patients) if each.triage == color][:count]
    ]
    patients[:] = [patient for patient in patients if patient not in taken]
    return taken


def _take_off(change: Change, load: Load, patients: list[Patient]) -> None:
    if load.origin_id:
        leave_behind(change, load, [patient.pk for patient in patients])
        return
    places.vacate(change, patients)
    for patient in patients:
        patient.load = None
    Patient.objects.bulk_update(patients, [*places.COLUMNS, "load"])


def _share(change: Change, bus: Load, hospital: Hospital, share: list[Patient]) -> Load:
    aboard = list(change.incident.patients.filter(pk__in=[patient.pk for patient in share]))
    stop = change.incident.loads.filter(bus=bus).count() + 2
    load = Load(
        incident=change.incident,
        unit=f"{bus.unit[: limits.NAME_LENGTH - 10]}, stop {stop}",
        bus=bus,
        mode=bus.mode,
        corridor=bus.corridor,
        origin=bus.origin,
        assigned_at=change.now,
    )
    if bus.departed_at:
        load.status, load.departed_at = Load.Status.DEPARTED, change.now
    request = request_for(change.incident, Mode.BUS, aboard, None)
    decision, surge = assign(
        change, load, request, chosen=hospital, overruled=False, basis=Basis.PLAN
    )
    put_aboard(change, load, aboard, decision, surge)
    text = f"{change.plan.words.say(request.counts)} on {load.spoken}"
    text += f" It takes {wording.numbered(aboard)}." if load.origin_id else ""
    tell_senders(change, Kind.DIVERTED, load.with_warnings(text), load)
    return load
