"""Small histories, read from the record."""

from dataclasses import dataclass
from datetime import datetime
from itertools import dropwhile, islice, takewhile

from django.db.models import QuerySet
from pydantic_core import to_json

from apps.accounts.actors import Actor, Role
from apps.core.baked import baked
from apps.incidents import events
from apps.incidents.access import Part
from apps.incidents.models import Event, Incident, Load, Patient, SheetEntry, Surge
from apps.notifications.models import Note
from apps.regions.models import Hospital

SAID_IN_A_CALL = (events.Acknowledged, events.TallyReported, events.DeconReported)


@dataclass(frozen=True)
class Message:
    seq: int
    at: datetime
    sender: str
    to: str
    hospital: Hospital | None  # The one that wrote to control, or that control wrote to.
    text: str


@dataclass(frozen=True)
class Retriage:
    at: datetime
    actor: str
    former: str
    triage: str


@dataclass(frozen=True)
class RecordedCall:
    seq: int
    at: datetime
    told: list[int]  # The notifications that it stood for.


def messages_seen_by(actor: Actor, incident: Incident, part: Part) -> list[Message]:
    sent = [
        (event, happening)
        for event in incident.events.filter(kind=events.MessageSent.kind)
        if isinstance(happening := event.happening, events.MessageSent)
    ]
    if part is Part.SCENE:
        sent = [(e, m) for e, m in sent if Role.SCENE in {e.role, m.to}]
    elif part is Part.RECEIVER:
        sent = [
            (e, m)
            for e, m in sent
            if m.to in {"sheet", "region"} or m.hospital == actor.hospital_id
        ]
    notes = Note.objects.in_bulk([message.note for _, message in sent])
    hospitals = Hospital.objects.in_bulk([message.hospital for _, message in sent])
    return [
        Message(
            seq=event.seq,
            at=event.at,
            sender=event.actor,
            to=message.to,
            hospital=hospitals.get(message.hospital),
            text=notes[message.note].text if message.note else "",
        )
        for event, message in sent
    ]


def retriages_of(patient: Patient) -> list[Retriage]:
    return [
        Retriage(at=event.at, actor=event.actor, former=change.former, triage=change.triage)
        for event in patient.incident.events.filter(kind=events.Retriaged.kind)
        if isinstance(change := event.happening, events.Retriaged) and change.patient == patient.pk
    ]


def last_seq_of(subject: Load | Patient, *kinds: type[events.Happening]) -> int:
    """Where the record last has one of these about it, for a correction to name."""
    return _events_of(subject, *kinds).values_list("seq", flat=True).last() or 0


def names_of(load: Load) -> list[str]:
    """Each name that its unit has been given, oldest first."""
    naming = (events.LoadAssigned, events.TransferAssigned, events.LoadCorrected)
    said = (event.happening for event in _events_of(load, *naming))
    return list(dict.fromkeys(each.unit for each in said if isinstance(each, naming)))


def _events_of(subject: Load | Patient, *kinds: type[events.Happening]) -> QuerySet[Event]:
    about = f'"{subject._meta.model_name}":{subject.pk},'
    found = subject.incident.events.filter(kind__in=[each.kind for each in kinds])
    return found.filter(body__contains=about)


def last_word(
    surge: Surge, kind: type[events.Happening], *, but: Event | None = None
) -> Event | None:
    """The hospital's latest of this kind, in whichever incident that shares the surge."""
    sharing = Event.objects.filter(incident__in=surge.entries.values("incident"))
    said = _about(sharing, surge.hospital_id, kind).exclude(pk=but.pk if but else 0)
    return said.order_by("at", "pk").last()


def last_phoned_in(entry: SheetEntry) -> Event | None:
    """The latest tally that was entered for the hospital, in this incident."""
    tallies = _about(entry.incident.events.all(), entry.hospital_id, events.TallyReported)
    return tallies.filter(body__contains='"by_phone":true').last()


def was_taken_by_phone(surge: Surge) -> bool:
    """Of its last tally."""
    last = last_word(surge, events.TallyReported)
    return bool(
        last and isinstance(last.happening, events.TallyReported) and last.happening.by_phone
    )


def had_answered_before(surge: Surge) -> bool:
    """Whether its last tally replaced one of its own, in any incident that shares the surge."""
    if surge.round < 2:
        return False
    said = (events.TallyReported, events.TallyCorrected)
    kinds = (*said, events.TallyWithdrawn, events.TallyDefaulted)
    recorded = Event.objects.filter(
        incident__in=surge.entries.values("incident"), kind__in=[each.kind for each in kinds]
    )
    latest_first = (each.happening for each in recorded.order_by("-at", "-pk"))
    its = (it for it in latest_first if isinstance(it, kinds) and it.hospital == surge.hospital_id)
    since_the_last = dropwhile(lambda it: not isinstance(it, events.TallyReported), its)
    return isinstance(next(islice(since_the_last, 1, None), None), said)


def _about(
    among: QuerySet[Event], hospital: str, *kinds: type[events.Happening]
) -> QuerySet[Event]:
    found = among.filter(kind__in=[each.kind for each in kinds])
    return found.filter(body__contains=f'"hospital":{to_json(hospital).decode()}')


def last_call_to(incident: Incident, hospital_id: str) -> RecordedCall | None:
    """The last in which anything was said, unless that has been taken back."""
    calls = _about(incident.events.all(), hospital_id, events.CallMade, events.CallWithdrawn)
    for call in calls.exclude(body__contains='"reached":false').reverse():
        if call.kind == events.CallWithdrawn.kind:
            break
        later = (each.happening for each in incident.events.filter(seq__gt=call.seq, at=call.at))
        # The second half of a double tap says nothing.
        if said := list(takewhile(lambda it: isinstance(it, SAID_IN_A_CALL), later)):
            told = [it.notification for it in said if isinstance(it, events.Acknowledged)]
            return RecordedCall(call.seq, call.at, told)
    return None


def withdrawal_of(patient: Patient) -> tuple[int, events.PatientWithdrawn] | None:
    """With its seq, if they stand withdrawn by itself, and not with a load."""
    if patient.status != Patient.Status.WITHDRAWN:
        return None
    event = patient.incident.events.filter(
        seq=last_seq_of(patient, events.PatientWithdrawn)
    ).first()
    if event and isinstance(event.happening, events.PatientWithdrawn):
        return event.seq, event.happening
    return None


def withdrawn_by(actor: Actor, incident: Incident, part: Part) -> list[events.PatientWithdrawn]:
    """The withdrawals that still stand, and that this actor could take back."""
    if not (ids := set(_withdrawn(incident.pk))):
        return []
    recorded = incident.events.filter(kind=events.PatientWithdrawn.kind)
    said = (event.happening for event in recorded)
    latest = {it.patient: it for it in said if isinstance(it, events.PatientWithdrawn)}
    return [
        it
        for it in latest.values()
        if it.patient in ids and (part is Part.CONTROL or it.hospital == actor.hospital_id)
    ]


@baked
def _withdrawn(incident: int) -> QuerySet[Patient, int]:
    out = Patient.objects.filter(incident=incident, status=Patient.Status.WITHDRAWN, load=None)
    return out.values_list("pk", flat=True)
