"""Splitting a bus that no one hospital has room for."""

from apps.allocation import Basis
from apps.allocation.splitting import Stop, split_of
from apps.core import limits
from apps.core.care import Mode
from apps.core.counts import Counts
from apps.core.refusals import Conflict
from apps.incidents import access, events
from apps.incidents.actions import places
from apps.incidents.actions.assign import announce, assign, expect, request_for
from apps.incidents.actions.divert import ranking_for, request_of, send_elsewhere
from apps.incidents.actions.move import current
from apps.incidents.actions.news import tell_senders
from apps.incidents.actions.restate import restate
from apps.incidents.actions.stops import legs_in
from apps.incidents.change import Change, action
from apps.incidents.models import Incident, Load, Patient
from apps.notifications.models import Kind
from apps.regions.models import Hospital


@action(by=access.COMMAND)
def split_load(change: Change, *, load: Load) -> list[Load]:
    """Make a load of each share. The first keeps whoever has no place anywhere."""
    load = current(change, load)
    if not (route := stops_for(change.incident, load)):
        raise Conflict(f"{load} needs no split, or there is nowhere to send a share of it.")
    hospitals = Hospital.objects.in_bulk([stop.row.id for stop in route])
    former, left = load.counts, list(load.patients.select_related("surge"))
    left.sort(key=lambda each: not each.as_casualty(change.incident).is_child)  # Off first.
    parts = [(hospitals[stop.row.id], _take(left, stop.share)) for stop in route[1:]]
    leaving = [patient for _, patients in parts for patient in patients]
    places.vacate(change, leaving)
    for patient in leaving:
        patient.load = None
    Patient.objects.bulk_update(leaving, [*places.COLUMNS, "load"])
    change.decided.add(load.pk)
    restate(change, load, former=former, former_unit=load.unit, split=True)
    if (first := hospitals[route[0].row.id]) != load.destination:
        send_elsewhere(change, load, reason="It was split.", chosen=first, basis=Basis.PLAN)
    stops = [load, *(_share(change, load, *part) for part in parts)]
    change.recount()
    return stops


def stops_for(incident: Incident, load: Load) -> list[Stop]:
    """How a bus that no one hospital has room for would be split."""
    if load.mode != Mode.BUS or not load.is_open or load.origin_id or not load.counts.total:
        return []
    ranking, request = ranking_for(incident, load), request_of(incident, load)
    legs, bound_for = legs_in(incident), load.destination_id or ""
    return split_of(ranking.rows, request, ranking.advice, incident.plan, legs, bound_for).stops


def _take(patients: list[Patient], share: Counts) -> list[Patient]:
    """From the end of the list, which is left without them."""
    taken = [
        patient
        for color, count in share.items()
        for patient in [each for each in reversed(patients) if each.triage == color][:count]
    ]
    patients[:] = [patient for patient in patients if patient not in taken]
    return sorted(taken, key=lambda patient: patient.number)


def _share(change: Change, split: Load, hospital: Hospital, aboard: list[Patient]) -> Load:
    bus = split.bus or split
    stop = change.incident.loads.filter(bus=bus).count() + 2
    load = Load(
        incident=change.incident,
        unit=f"{bus.unit[: limits.NAME_LENGTH - 10]}, stop {stop}",
        bus=bus,
        mode=bus.mode,
        corridor=bus.corridor,
        assigned_at=change.now,
    )
    if split.departed_at:
        load.status, load.departed_at = Load.Status.DEPARTED, change.now
    request = request_for(change.incident, Mode.BUS, aboard, None)
    decision, surge = assign(
        change, load, request, chosen=hospital, overruled=False, basis=Basis.PLAN
    )
    assert surge is not None
    expect(change, load)
    load.save()
    change.decided.add(load.pk)
    places.occupy(change, aboard, surge)
    for patient in aboard:
        patient.load = load
    Patient.objects.bulk_update(aboard, [*places.COLUMNS, "load"])
    change.record(
        events.LoadAssigned(
            load=load.pk,
            unit=load.unit,
            mode=Mode.BUS,
            patients=request.patients,
            numbers=tuple(patient.number for patient in aboard),
            decision=decision,
            note=None,
        )
    )
    if load.departed_at:
        change.record(events.LoadDeparted(load=load.pk, at=load.departed_at))
    announce(change, load, aboard)
    text = f"{change.plan.words.say(request.counts)} on {load.spoken}"
    tell_senders(change, Kind.DIVERTED, text, load)
    return load
