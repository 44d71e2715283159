"""Moving patients on from one hospital to another. Each keeps one number and one history."""

from collections.abc import Sequence

from apps.accounts.actors import Actor
from apps.allocation import Advice
from apps.allocation.sheet import Doubt
from apps.core.care import Mode, Need
from apps.core.refusals import Forbidden, Refusal
from apps.incidents import access, events, wording
from apps.incidents.actions import repeats
from apps.incidents.actions.assign import assign, request_for, sheet_for
from apps.incidents.actions.boarding import put_aboard
from apps.incidents.actions.news import tell_senders
from apps.incidents.actions.poll import entry_for
from apps.incidents.actions.send import require_reason
from apps.incidents.change import Change, action
from apps.incidents.models import Incident, Load, Patient
from apps.incidents.queries.destinations import rank
from apps.incidents.queries.doubts import read
from apps.incidents.queries.open_loads import OUTCOMES
from apps.notifications.models import Kind
from apps.regions.models import Hospital

SENDERS = (access.Part.CONTROL, access.Part.CHAIN, access.Part.RECEIVER)
AS_ADULTS = "the destination is one for adults. For a child, give the age and divert the load."


@action(by=SENDERS, only_live=True)
def transfer(
    change: Change,
    *,
    unit: str,
    patients: Sequence[int],
    mode: Mode = Mode.ALS,
    requested: str | None = None,
    destination: Hospital | None = None,
    reason: str = "",
    children: bool | None = None,
    deconned: bool = False,
) -> Load:
    """The same rules choose the destination as for any load, from that hospital's position.

    `children` says whether those of no known age are. Unsaid, they are taken for adults.
    `deconned` says that they have all been decontaminated.
    """
    if destination and change.part is not access.Part.CONTROL:
        raise Forbidden("Only control may override. Use `requested`.", field="destination")
    require_reason(destination, reason)
    origin, aboard = _at_one_hospital(change.actor, change.incident, change.part, patients)
    if destination == origin:
        raise Refusal(f"They are at {origin.spoken_name} already.", field="destination")
    in_doubt = of_no_age(origin, aboard)
    for patient in aboard:
        if fields := _describe(patient, children=children, deconned=deconned):
            patient.save()
            change.record(
                events.PatientUpdated(patient=patient.pk, number=patient.number, fields=fields)
            )
    load = Load(
        incident=change.incident, unit=unit, mode=mode, origin=origin, assigned_at=change.now
    )
    request = request_for(change.incident, mode, aboard, requested)
    decision, surge = assign(change, load, request, chosen=destination, overruled=True)
    load.warnings[:0] = repeats.doubts(change, unit, repeats.loads_of(change.incident, unit))
    if in_doubt and children is None:
        load.warnings.insert(0, f"No age is given for {wording.numbered(in_doubt)}: {AS_ADULTS}")
    load.warnings[:0] = [
        f"{each} is marked {each.get_disposition_display().upper()}. Check that they are going."
        for each in aboard
        if each.disposition in OUTCOMES
    ]
    put_aboard(change, load, aboard, decision, surge, reason=reason)
    moved = f"{change.plan.words.say(request.counts)} from {origin.spoken_name}"
    text = f"Transfer of {moved}: {load.spoken} It takes {wording.numbered(aboard)}."
    tell_senders(change, Kind.MESSAGE, load.with_warnings(text), load)
    return load


@action(by=SENDERS, only_live=True)
def ask_to_move(
    change: Change, *, patients: Sequence[int], hospital: Hospital | None = None
) -> list[Patient]:
    """Name all whom the hospital wants moved on, for control to find vehicles, or nobody."""
    entry = entry_for(change, hospital)
    here = change.incident.patients.movable().filter(surge=entry.surge)
    wanted = list(here.filter(pk__in=patients))
    if len(wanted) < len(set(patients)):
        raise Refusal(f"Not all of them are at {entry.hospital.spoken_name}.", field="patients")
    Patient.objects.filter(pk__in=here).update(to_move=False)
    Patient.objects.filter(pk__in=patients).update(to_move=True)
    numbers = tuple(patient.number for patient in wanted)
    change.record(events.MoveAsked(hospital=entry.hospital_id, numbers=numbers))
    change.concerns_only(entry.hospital_id)
    return list(here.filter(to_move=True))


def preview_transfer(
    actor: Actor,
    incident: Incident,
    *,
    patients: Sequence[int],
    mode: Mode = Mode.ALS,
    children: bool | None = None,
    deconned: bool = False,
) -> Advice:
    part = access.require(actor, incident, SENDERS)
    origin, aboard = _at_one_hospital(actor, incident, part, patients)
    for patient in aboard:
        _describe(patient, children=children, deconned=deconned)
    return rank(sheet_for(incident, origin), request_for(incident, mode, aboard, None)).advice


def _describe(patient: Patient, *, children: bool | None, deconned: bool) -> tuple[str, ...]:
    """Apply what was said of the whole vehicle, unsaved. Return the fields that it changed."""
    fields = []
    if deconned and not patient.deconned:
        patient.deconned = True
        fields.append("deconned")
    if children and ageless([patient]):
        patient.needs = sorted([*patient.needs, Need.PEDIATRIC])
        fields.append("needs")
    return tuple(fields)


def of_no_age(origin: Hospital, patients: Sequence[Patient]) -> list[Patient]:
    """At a children's hospital they are likely children, though anyone may walk in there."""
    reading = read(origin)
    return ageless(patients) if reading.children_only or reading.doubt is Doubt.FOR_CHILDREN else []


def ageless(patients: Sequence[Patient]) -> list[Patient]:
    return [each for each in patients if each.age is None and Need.PEDIATRIC not in each.needs]


def _at_one_hospital(
    actor: Actor, incident: Incident, part: access.Part, ids: Sequence[int]
) -> tuple[Hospital, list[Patient]]:
    seen = access.patients_seen_by(actor, incident, part).filter(pk__in=ids)
    patients, movable = list(seen), set(seen.movable().values_list("pk", flat=True))
    if not ids or len(patients) < len(set(ids)):
        raise Refusal("Name patients of this incident who are yours to move.", field="patients")
    if unfit := [patient for patient in patients if patient.pk not in movable]:
        raise Refusal(f"{unfit[0]} is not in a hospital's care now.", field="patients")
    origin, *others = {patient.hospital for patient in patients}
    if others or origin is None:
        raise Refusal("A transfer leaves from one hospital.", field="patients")
    access.require_speaks_for(actor, part, origin.pk)
    return origin, patients
