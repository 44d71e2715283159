"""Patients who came on no load, and changes to any patient."""

from collections.abc import Sequence

from apps.core.counts import Counts, Triage
from apps.core.refusals import Conflict, Forbidden, Refusal
from apps.incidents import access, events
from apps.incidents.actions import roster
from apps.incidents.actions.poll import entry_for, widen
from apps.incidents.actions.roster import PatientDetails
from apps.incidents.change import Change, action
from apps.incidents.models import Patient, SheetEntry
from apps.notifications.models import Kind
from apps.regions.models import Hospital


@action(by=access.HOSPITALS)
def report_walk_ins(
    change: Change, *, counts: Counts, hospital: Hospital | None = None
) -> SheetEntry:
    """Count patients who came by themselves. They take places as any others do."""
    if not counts.total:
        raise Refusal("Give at least one walk-in.", field="red")
    entry = entry_for(change, hospital)
    patients = roster.draft(change.incident, roster.unnamed(counts))
    roster.enroll(change, patients, surge=entry.surge, status=Patient.Status.WALK_IN)
    change.concerns_only(entry.hospital_id)
    change.record(
        events.WalkInsArrived(hospital=entry.hospital_id, counts=counts, numbers=_numbers(patients))
    )
    widen(change)
    return entry


@action(by=access.COMMAND, even_after_end=True)
def log_at_scene(change: Change, *, patients: Sequence[PatientDetails]) -> list[Patient]:
    """Log people who are not transported: a black tag as dead, anyone else as released."""
    if not patients:
        raise Refusal("Give at least one patient.", field="patients")
    logged = roster.draft(change.incident, patients)
    for patient in logged:
        patient.status = _status_at_scene(patient)
    roster.enroll(change, logged)
    released = Counts.of(patient.triage for patient in logged)
    change.record(
        events.LeftAtScene(
            released=released, dead=len(logged) - released.total, numbers=_numbers(logged)
        )
    )
    stored = access.patients_seen_by(change.actor, change.incident, change.part)
    return list(stored.filter(pk__in=[patient.pk for patient in logged]))


@action(by=access.PARTICIPANTS, even_after_end=True)
def update_patient(change: Change, *, patient: Patient, details: PatientDetails) -> Patient:
    """Add or correct details. A new color is a re-triage, and the record keeps each one."""
    patient = _to_change(change, patient)
    values = roster.in_our_words(details, change.plan.words)
    if "needs" in values and "needs" not in details:  # A color's word may imply one more.
        values["needs"] = sorted({*values["needs"], *patient.needs})
    changed = {name: value for name, value in values.items() if getattr(patient, name) != value}
    if changed.keys() & Patient.DETAILS.keys():
        roster.require_not_erased(change.incident)
    former_triage, former_tag = Triage(patient.triage), patient.tag
    for name, value in changed.items():
        setattr(patient, name, value)
    if "tag" in changed:
        patient.duplicate_tag = False
    if patient.status in {Patient.Status.RELEASED, Patient.Status.DEAD}:
        patient.status = _status_at_scene(patient)
    patient.save()
    if "tag" in changed:
        roster.flag_twins(change.incident, {former_tag, patient.tag})
    if fields := tuple(sorted(changed.keys() - {"triage"})):
        change.record(
            events.PatientUpdated(patient=patient.pk, number=patient.number, fields=fields)
        )
    if "triage" in changed:
        _retriaged(change, patient, former_triage)
    return _current(change, patient)


@action(by=access.PARTICIPANTS, even_after_end=True)
def withdraw_patient(change: Change, *, patient: Patient) -> Patient:
    """Take back a walk-in, or someone logged at the scene, who was entered by mistake."""
    patient = _to_change(change, patient)
    if patient.load_id:
        raise Conflict(f"{patient} is on a load. Cancel the load instead.")
    change.record(
        events.PatientWithdrawn(
            patient=patient.pk,
            number=patient.number,
            hospital=patient.surge.hospital_id if patient.surge else None,
            status=patient.status,
            triage=Triage(patient.triage),
        )
    )
    patient.status, patient.surge, patient.duplicate_tag = Patient.Status.WITHDRAWN, None, False
    patient.save()
    roster.flag_twins(change.incident, {patient.tag})
    return patient


def _retriaged(change: Change, patient: Patient, former: Triage) -> None:
    hospital_id = patient.surge.hospital_id if patient.surge else None
    change.record(
        events.Retriaged(
            patient=patient.pk,
            number=patient.number,
            hospital=hospital_id,
            status=patient.status,
            former=former,
            triage=Triage(patient.triage),
        )
    )
    load, word = patient.load, change.plan.words.color
    if load and load.is_under_way and hospital_id:
        text = f"One {word(former)} on {load} is now {word(patient.triage)}."
        is_worse = patient.triage == Triage.RED
        if hospital_id != change.actor.hospital_id:
            change.tell.receiver(hospital_id, Kind.MESSAGE, text, load=load, alarm=is_worse)
        if change.part is not access.Part.CONTROL:
            change.tell.control(
                Kind.MESSAGE, f"{text} It is going to {load.destination}.", load=load
            )
    widen(change)


def _to_change(change: Change, patient: Patient) -> Patient:
    patient = _current(change, patient)
    is_theirs = patient.surge is not None and patient.surge.hospital_id == change.actor.hospital_id
    if not is_theirs and change.part not in access.COMMAND:
        raise Forbidden(f"{patient} is not your patient.")
    if patient.status == Patient.Status.WITHDRAWN:
        raise Conflict(f"{patient} was withdrawn.")
    return patient


def _current(change: Change, patient: Patient) -> Patient:
    return change.incident.patients.select_related("surge__hospital", "load").get(pk=patient.pk)


def _status_at_scene(patient: Patient) -> Patient.Status:
    return Patient.Status.DEAD if patient.triage == Triage.BLACK else Patient.Status.RELEASED


def _numbers(patients: Sequence[Patient]) -> tuple[int, ...]:
    return tuple(patient.number for patient in patients)
