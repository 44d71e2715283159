"""The longer sentences of notifications. None holds a patient detail, but `patient_report`."""

from collections.abc import Sequence
from datetime import datetime

from apps.core.counts import Counts
from apps.core.text import counted, duration
from apps.incidents.models import Incident, Load, Patient
from apps.notifications.models import Kind, Notification
from apps.regions.models import Hospital

CONTACT = ("nurse", "physician", "channel")


def summary(incident: Incident) -> str:
    where = (
        f" at {incident.place}" if incident.place and incident.place not in incident.name else ""
    )
    level = f", level {incident.level}" if incident.level else ""
    hazard = " Patients may be contaminated." if incident.contaminated else ""
    return f"{incident.name}{where}: {incident.kind}, {_size(incident)}{level}.{hazard}"


def _size(incident: Incident) -> str:
    if total := incident.estimate.total:
        return f"about {counted(total, 'patient')}"
    if not incident.level:
        return "number of patients not yet known"
    least, *higher = (each.from_patients for each in incident.plan.levels[incident.level - 1 :])
    return f"{least} to {higher[0] - 1} patients" if higher else f"{least} or more patients"


def contact(incident: Incident) -> str:
    """Whom the scene is talking to, and where."""
    given = [f"{name} {value}" for name in CONTACT if (value := getattr(incident, name))]
    return f"{incident.name}: {', '.join([f'{incident.control} has control', *given])}."


def poll(incident: Incident) -> str:
    words = incident.plan.words
    colors = f"{words.red}, {words.yellow} and {words.green}"
    return f"{summary(incident)} How many MORE {colors} patients can you take?"


def inbound(incident: Incident, load: Load, patients: Sequence[Patient], *, now: datetime) -> str:
    plan, counts = incident.plan, Counts.of(patient.triage for patient in patients)
    # A load that is entered afterward has part of its way behind it.
    due_at = load.due_at or now
    minutes = round((due_at - now).total_seconds() / 60)
    when = f"in {minutes} min" if minutes > 0 else "due now"
    said = [
        f"{load.unit} is bringing {plan.words.say(counts)}, {when} ({incident.clock_time(due_at)})."
    ]
    if (boards := Counts.of(patient.triage for patient in patients if patient.backboard)).total:
        said.append(f"On backboards: {plan.words.say(boards)}.")
    if any(patient.as_casualty(incident).contaminated for patient in patients):
        said.append("CONTAMINATED: decon is needed on arrival.")
    if load.over_tally:
        said.append("This is over your tally.")
    if plan.receivers.keep_tags:
        said.append("Keep each triage tag with its patient.")
    return " ".join(said)


def patient_report(incident: Incident, patients: Sequence[Patient]) -> str:
    """A line on each patient, for plans that ask for it. It belongs in a note."""

    def line(patient: Patient) -> str:
        facts = [
            f"Tag {patient.tag[-3:]}" if patient.tag else f"Patient {patient.number}",
            incident.plan.words.color(patient.triage),
            "" if patient.age is None else f"age {patient.age}",
            patient.sex,
            patient.injuries.rstrip("."),
            "weak pulse or systolic under 90" if patient.weak_pulse else "",
        ]
        return f"{', '.join(filter(None, facts))}."

    return " ".join(map(line, patients))


def call(hospital: Hospital) -> str:
    return f"Call {hospital.phone}." if hospital.phone else "Call them: no number is on the list."


def unanswered(alarm: Notification, *, who: str, load: Load | None, seconds: float) -> str:
    what = {
        Kind.POLL: "answered the poll",
        Kind.INBOUND: f"acknowledged that {load} is coming",
        Kind.DIVERTED: f"acknowledged that {load} was diverted",
        Kind.CANCELED: f"acknowledged that {load} was canceled",
        Kind.ACTIVATION: "answered the request to take control",
    }.get(Kind(alarm.kind), "acknowledged an alarm")
    return f"{who} has not {what} for {duration(seconds)}."
