"""Patients who came on no load, and changes to any patient."""

from collections.abc import Sequence

from django.db.models import F, Q

from apps.core.counts import Counts, Triage
from apps.core.refusals import Conflict, Forbidden, Refusal
from apps.incidents import access, events, wording
from apps.incidents.actions import places, roster
from apps.incidents.actions.poll import entry_for
from apps.incidents.actions.roster import PatientDetails
from apps.incidents.change import Change, action
from apps.incidents.models import Patient, SheetEntry
from apps.incidents.queries.history import withdrawal_of
from apps.notifications.models import Kind
from apps.regions.models import Hospital

GRAVE = {"needs", "age", "deconned", "weak_pulse"}  # A receiver readies something else for these.


@action(by=access.HOSPITALS)
def report_walk_ins(
    change: Change,
    *,
    counts: Counts | None = None,
    hospital: Hospital | None = None,
    patients: Sequence[PatientDetails] = (),
) -> SheetEntry:
    """Count patients who came by themselves. They take places as any others do."""
    came = roster.draft(change.incident, [*patients, *roster.unnamed(counts or Counts())])
    if not came:
        raise Refusal("Give at least one walk-in.", field="red")
    entry = entry_for(change, hospital)
    places.occupy(change, came, entry.surge)
    roster.enroll(change, came, status=Patient.Status.WALK_IN)
    change.concerns_only(entry.hospital_id)
    change.touch(entry.hospital_id)
    colors = Counts.of(patient.triage for patient in came)
    came.sort(key=lambda patient: list(Triage).index(Triage(patient.triage)))  # As `counts` is.
    change.record(
        events.WalkInsArrived(hospital=entry.hospital_id, counts=colors, numbers=_numbers(came))
    )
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
    before = _as_told(change, patient)
    former = roster.edit(change, patient, details)
    if patient.status in {Patient.Status.RELEASED, Patient.Status.DEAD}:
        patient.status = _status_at_scene(patient)
    if "disposition" in former and not patient.is_waiting:
        patient.to_move = False
    patient.save()
    if "tag" in former:
        roster.flag_twins(change.incident, {former["tag"], patient.tag})
    if fields := tuple(sorted(former.keys() - {"triage"})):
        change.record(
            events.PatientUpdated(patient=patient.pk, number=patient.number, fields=fields)
        )
    if "triage" in former:
        _retriaged(change, patient, Triage(former["triage"]))
    if fields and before != _as_told(change, patient):
        _tell_of_change(change, patient, is_grave=bool(former.keys() & GRAVE))
    if former.get("deconned"):
        _tell_of_contamination(change, patient)
    return _current(change, patient)


@action(by=access.PARTICIPANTS, even_after_end=True)
def withdraw_patient(change: Change, *, patient: Patient) -> Patient:
    """Take back a walk-in, or someone logged at the scene, who was entered by mistake."""
    patient = _to_change(change, patient)
    if patient.load_id:
        raise Conflict(f"{patient} is on a load. Correct or cancel the load instead.")
    return _withdraw(change, patient)


@action(by=access.HOSPITALS, even_after_end=True)
def withdraw_walk_ins(
    change: Change, *, counts: Counts, hospital: Hospital | None = None
) -> list[Patient]:
    """Take back a count that was too high: the latest of those who are no more than a number."""
    if not counts.total:
        raise Refusal("Give at least one walk-in.", field="red")
    here = change.incident.patients.filter(
        status=Patient.Status.WALK_IN, surge=entry_for(change, hospital).surge, load=None
    )
    as_counted = Q(first_triage="") | Q(first_triage=F("triage"))
    bare = here.filter(as_counted, needs=[], disposition="", **Patient.DETAILS)
    bare = bare.select_related("surge")
    wanted = []
    for color, count in counts.items():
        found = list(bare.filter(triage=color).order_by("to_move", "-pk")[:count])
        if len(found) < count:
            raise Refusal(
                f"Only {len(found)} {change.plan.words.color(color)} can be taken back by count. "
                "Open anyone who has a detail, a new color or an outcome.",
                field=color,
            )
        wanted += found
    return [_withdraw(change, patient) for patient in wanted]


def _withdraw(change: Change, patient: Patient) -> Patient:
    change.record(
        events.PatientWithdrawn(
            patient=patient.pk,
            number=patient.number,
            hospital=patient.surge.hospital_id if patient.surge else None,
            status=patient.status,
            triage=Triage(patient.triage),
        )
    )
    places.vacate(change, [patient], were_there=True)
    patient.status, patient.duplicate_tag = Patient.Status.WITHDRAWN, False
    patient.save()
    roster.flag_twins(change.incident, {patient.tag})
    return patient


@action(by=access.PARTICIPANTS, even_after_end=True)
def restore_patient(change: Change, *, patient: Patient) -> Patient:
    """Take back a withdrawal."""
    incident, patient = change.incident, _current(change, patient)
    event = withdrawal_of(patient)
    if event is None:
        raise Conflict(f"{patient} was not withdrawn. For a canceled load, undo the load.")
    seq, was = event
    if change.part is not access.Part.CONTROL and was.hospital != change.actor.hospital_id:
        raise Forbidden(f"{patient} is not your patient.")
    if incident.patients.current().filter(number=patient.number).exists():
        raise Conflict(f"{patient} has since been entered again.")
    patient.status = was.status
    if was.hospital:
        surge = incident.entries.get(hospital=was.hospital).surge
        places.occupy(change, [patient], surge, there_at=patient.entered_at, as_before=True)
        change.recount(was.hospital)
    patient.save()
    roster.flag_twins(incident, {patient.tag})
    change.record(events.PatientRestored(patient=patient.pk, number=patient.number, corrects=seq))
    return _current(change, patient)


def _as_told(change: Change, patient: Patient) -> tuple[str, bool, bool, bool]:
    """What a receiver hears of a patient beforehand."""
    incident, there = change.incident, patient.load.destination if patient.load else None
    is_surprise = there is not None and wording.surprises(there, [patient.as_casualty(incident)])
    about = wording.about_patients(incident, [patient])
    return about, patient.backboard, patient.deconned, is_surprise


def _tell_of_change(change: Change, patient: Patient, *, is_grave: bool) -> None:
    load, incident = patient.load, change.incident
    if load and load.is_under_way and load.destination_id not in {None, change.actor.hospital_id}:
        aboard = list(load.patients.all())
        change.tell.receiver(
            load.destination_id or "",
            Kind.MESSAGE,
            f"Changed: {wording.inbound(incident, load, aboard, now=change.now)}",
            note=change.note(wording.about_patients(incident, aboard)),
            load=load,
            alarm=is_grave and patient.triage != Triage.GREEN,
        )


def _tell_of_contamination(change: Change, patient: Patient) -> None:
    """All else about a patient who has arrived, the hospital can see for itself."""
    there = patient.surge.hospital_id if patient.surge and patient.is_at_hospital else None
    if there and there != change.actor.hospital_id and change.incident.contaminated:
        text = f"Correction: {patient}, who is with you, was NOT decontaminated."
        change.tell.receiver(there, Kind.MESSAGE, text, load=patient.load, alarm=True)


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
    if hospital_id:
        change.recount(hospital_id)
        change.touch(hospital_id)
    if load and load.is_under_way and hospital_id and patient.surge:
        text = f"One {word(former)} on {load} is now {word(patient.triage)}."
        is_worse = patient.triage == Triage.RED
        if hospital_id != change.actor.hospital_id:
            change.tell.receiver(hospital_id, Kind.MESSAGE, text, load=load, alarm=is_worse)
        if change.part is not access.Part.CONTROL:
            change.tell.control(
                Kind.MESSAGE,
                f"{text} It is going to {patient.surge.hospital.spoken_name}.",
                load=load,
            )


def _to_change(change: Change, patient: Patient) -> Patient:
    patient = _current(change, patient)
    keepers = {patient.surge.hospital_id} if patient.surge else set()
    keepers |= {patient.load.origin_id or ""} if patient.load and patient.load.is_open else set()
    if change.actor.hospital_id not in keepers and change.part not in access.COMMAND:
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
