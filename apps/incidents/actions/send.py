"""A vehicle is loaded, and needs somewhere to go."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from apps.accounts.actors import Actor
from apps.allocation import Advice, Request, Source
from apps.core.care import Mode
from apps.core.refusals import Forbidden, Refusal
from apps.incidents import access, events
from apps.incidents.actions import roster
from apps.incidents.actions.assign import announce, assign, expect, request_for
from apps.incidents.actions.roster import PatientDetails
from apps.incidents.change import Change, action, id_of
from apps.incidents.models import Incident, Load, Patient
from apps.incidents.queries.destinations import rank
from apps.incidents.queries.sheet import Sheet
from apps.regions.models import Hospital

LONGEST_HEAD_START = timedelta(days=1)


@action(by=access.COMMAND)
def send_load(
    change: Change,
    *,
    unit: str,
    patients: Sequence[PatientDetails],
    mode: Mode = Mode.ALS,
    corridor: str = "",
    requested: str | None = None,
    destination: Hospital | None = None,
    reason: str = "",
) -> Load:
    """Give a load its destination, and tell its receiver. Only control may set `destination`."""
    if destination and change.part is not access.Part.CONTROL:
        raise Forbidden("Only control may override. Use `requested`.", field="destination")
    aboard = _aboard(change.incident, patients)
    at_scene = change.incident.loads.filter(status__in=[Load.Status.UNPLACED, Load.Status.ASSIGNED])
    open_loads = list(at_scene.filter(unit__iexact=unit))
    tags = {patient.tag for patient in aboard} - {""}
    for earlier in open_loads if tags else ():
        theirs = list(earlier.patients.all())
        if {patient.tag for patient in theirs} - {""} == tags and len(theirs) == len(aboard):
            return earlier
    load = Load(
        incident=change.incident, unit=unit, mode=mode, corridor=corridor, assigned_at=change.now
    )
    doubts = [f"{unit} has an earlier load that has not departed."] if open_loads else []
    request = request_for(change.incident, mode, aboard, requested)
    return _store(change, load, aboard, request, destination, reason=reason, doubts=doubts)


@action(by=access.COMMAND, even_after_end=True)
def enter_past_load(
    change: Change,
    *,
    unit: str,
    patients: Sequence[PatientDetails],
    destination: Hospital,
    departed_at: datetime,
    arrived_at: datetime | None = None,
    mode: Mode = Mode.ALS,
    corridor: str = "",
    reason: str = "",
) -> Load:
    """Enter a load that has already left, with its real times, as after working on paper."""
    check_time(change, departed_at, field="departed_at")
    check_time(change, arrived_at, field="arrived_at", departed_at=departed_at)
    aboard = _aboard(change.incident, patients)
    load = Load(
        incident=change.incident,
        unit=unit,
        mode=mode,
        corridor=corridor,
        status=Load.Status.ARRIVED if arrived_at else Load.Status.DEPARTED,
        assigned_at=departed_at,
        departed_at=departed_at,
        arrived_at=arrived_at,
        entered_afterward=True,
    )
    request = request_for(change.incident, mode, aboard, None)
    return _store(change, load, aboard, request, destination, reason=reason, doubts=[])


def preview(
    actor: Actor,
    incident: Incident,
    *,
    patients: Sequence[PatientDetails],
    mode: Mode = Mode.ALS,
    requested: str | None = None,
) -> Advice:
    """The ranking that such a load would get now. Nothing is promised or stored."""
    access.require(actor, incident, (*access.CHAIN, access.Part.SCENE))
    request = request_for(incident, mode, _aboard(incident, patients), requested)
    return rank(Sheet(incident), request).advice


def check_time(
    change: Change, moment: datetime | None, *, field: str, departed_at: datetime | None = None
) -> None:
    if moment is None:
        return
    # Clocks differ a little, and paper is written to the minute.
    if moment > change.after(minutes=2):
        raise Refusal("That time is still to come.", field=field)
    if moment < change.incident.started_at - LONGEST_HEAD_START:
        raise Refusal("That is more than a day before the incident.", field=field)
    if departed_at and moment < departed_at:
        raise Refusal("It cannot arrive before it departs.", field=field)


def _aboard(incident: Incident, details: Sequence[PatientDetails]) -> list[Patient]:
    if not details:
        raise Refusal("A load needs at least one patient.", field="patients")
    patients = roster.draft(incident, details)
    roster.require_living(patients)
    return patients


def _store(
    change: Change,
    load: Load,
    patients: list[Patient],
    request: Request,
    chosen: Hospital | None,
    *,
    reason: str,
    doubts: list[str],
) -> Load:
    overruled = bool(reason) or load.entered_afterward
    decision, surge = assign(change, load, request, chosen=chosen, overruled=overruled)
    change.concerns_only(load.destination_id)
    load.warnings += doubts
    if not load.arrived_at:
        expect(change, load)
    load.save()
    if twins := roster.enroll(
        change, patients, load=load, surge=surge, status=Patient.Status.TRANSPORTED
    ):
        load.warnings += twins
        load.save(update_fields=["warnings"])
    # A tally given after they arrived had allowed for them: they must not count against it.
    already_known = False
    if surge and surge.source == Source.REPORTED and surge.tally_at and load.arrived_at:
        if already_known := load.arrived_at <= surge.tally_at:
            surge.known += request.counts
            surge.save(update_fields=["known"])
    change.record(
        events.LoadAssigned(
            load=load.pk,
            unit=load.unit,
            mode=request.mode,
            patients=request.patients,
            numbers=tuple(patient.number for patient in patients),
            decision=decision,
            note=id_of(change.note(reason)),
            departed_at=load.departed_at,
            arrived_at=load.arrived_at,
            already_known=already_known,
        )
    )
    if not load.arrived_at:
        announce(change, load, patients, request)
    return load
