"""A vehicle is loaded, and needs somewhere to go."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.utils.crypto import salted_hmac

from apps.accounts.actors import Actor
from apps.allocation import Advice, Request
from apps.core.care import Mode
from apps.core.counts import Counts
from apps.core.refusals import Forbidden, Refusal
from apps.incidents import access, events
from apps.incidents.actions import places, repeats, roster
from apps.incidents.actions.assign import announce, assign, expect, request_for
from apps.incidents.actions.correct import send_again
from apps.incidents.actions.move import mark_arrived, mark_canceled, mark_departed
from apps.incidents.actions.roster import PatientDetails
from apps.incidents.actions.times import check_time
from apps.incidents.change import Change, action, id_of
from apps.incidents.models import Incident, Load, Patient
from apps.incidents.queries.destinations import rank
from apps.incidents.queries.sheet import Sheet
from apps.regions.models import Hospital


@action(by=access.COMMAND, only_live=True)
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
    """Give a load its destination, and tell its receiver. Only control may set `destination`.

    A unit that is sent again before it departs, with the same tags, is the same load.
    """
    if destination and change.part is not access.Part.CONTROL:
        raise Forbidden("Only control may override. Use `requested`.", field="destination")
    aboard = roster.aboard(change.incident, patients)
    open_loads = repeats.loads_of(change.incident, unit)
    tags = {patient.tag for patient in aboard} - {""}
    said = repr(
        [mode, requested, destination and destination.pk, [sorted(p.items()) for p in patients]]
    )
    digest = salted_hmac(__name__, said, algorithm="sha256").hexdigest()
    for earlier in repeats.at_scene(open_loads) if tags else ():
        if earlier.asked_as == digest:
            return earlier
        theirs = [patient.tag for patient in earlier.patients.all()]
        # One that leaves anyone out is another load: only a correction takes a patient off.
        if any(theirs) and set(theirs) - {""} <= tags and len(theirs) <= len(aboard):
            earlier.asked_as = digest
            earlier.save(update_fields=["asked_as"])
            return send_again(
                change,
                earlier,
                patients=patients,
                mode=mode,
                requested=requested,
                destination=destination,
                reason=reason,
            )
    load = Load(
        incident=change.incident, unit=unit, mode=mode, corridor=corridor, assigned_at=change.now
    )
    load.asked_as = digest if tags else ""
    doubts = repeats.doubts(change, unit, open_loads)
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
    same: bool | None = False,
) -> Load:
    """Enter a load that has already left, with its real times, as after working on paper.

    A request can arrive though its answer is lost, and the vehicle leave without it. `same` says
    whether these are the patients of the unit's load that has not departed. None is not known.
    """
    check_time(change, departed_at, field="departed_at")
    check_time(change, arrived_at, field="arrived_at", departed_at=departed_at)
    aboard = roster.aboard(change.incident, patients)
    if same is not False and (earlier := repeats.load_at_scene(change.incident, unit)):
        if same is None:
            said, to = change.plan.words.say(earlier.counts), earlier.destination
            where = to.spoken_name if to else "nowhere yet"
            raise Refusal(
                f"{earlier} is on the list already, with {said} to {where}.", field="same"
            )
        if (earlier.destination, earlier.counts) == (
            destination,
            Counts.of(p.triage for p in aboard),
        ):
            mark_departed(change, earlier, at=departed_at)
            return mark_arrived(change, earlier, at=arrived_at) if arrived_at else earlier
        mark_canceled(change, earlier, reason="It left without hearing its destination.")
    load = Load(
        incident=change.incident,
        unit=unit,
        mode=mode,
        corridor=corridor,
        status=Load.Status.ARRIVED if arrived_at else Load.Status.DEPARTED,
        assigned_at=departed_at,
        departed_at=departed_at,
        arrived_at=arrived_at,
        unheard_in=0 if arrived_at else None,
        entered_afterward=True,
    )
    request = request_for(change.incident, mode, aboard, None)
    return _store(change, load, aboard, request, destination, reason=reason, doubts=[])


def submit_load(actor: Actor, incident: Incident, **said: Any) -> Load:
    """A load as a door gives it: one that needs a destination, or one that has left."""
    if "departed_at" in said:
        if not said.get("destination"):
            raise Refusal("Say where it went.", field="destination")
        said.pop("requested", None)
        return enter_past_load(actor, incident, **said)
    if "arrived_at" in said or "same" in said:
        raise Refusal("Say when it left, too.", field="departed_at")
    require_reason(said.get("destination"), said.get("reason", ""))
    return send_load(actor, incident, **said)


def require_reason(destination: Hospital | None, reason: str) -> None:
    if destination and not reason:
        raise Refusal("An override needs a reason: the review will ask.", field="reason")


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
    request = request_for(incident, mode, roster.aboard(incident, patients), requested)
    return rank(Sheet(incident), request).advice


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
    if not load.entered_afterward:
        change.concerns_only(load.destination_id)
    load.warnings = [*doubts, *load.warnings]
    if not load.arrived_at:
        expect(change, load)
    load.requested = decision.requested or ""
    load.save()
    change.decided.add(load.pk)
    already_known = bool(surge and places.occupy(change, patients, surge, there_at=load.arrived_at))
    if twins := roster.enroll(change, patients, load=load, status=Patient.Status.TRANSPORTED):
        load.warnings += twins
        load.save(update_fields=["warnings"])
    else:
        load.aboard_as_sent = patients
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
        announce(change, load, patients)
    return load
