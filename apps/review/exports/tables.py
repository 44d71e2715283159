"""What each form holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from apps.accounts.actors import Actor
from apps.allocation import Row
from apps.core.care import LEVEL_NAMES, Capability
from apps.core.counts import Counts
from apps.incidents import access, events
from apps.incidents.access import Part
from apps.incidents.models import Incident, Patient
from apps.regions.models import Hospital
from apps.review.history.record import Record, read
from apps.review.history.timeline import Timeline
from apps.review.queries.names import Names
from apps.review.report.figures import Figures

Cell = str | int | datetime | Counts | None


class ByColor(str):
    """The heading of a column of `Counts`. A spreadsheet gets a column for each color."""


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def patient_log(actor: Actor, incident: Incident, part: Part, only: Hospital | None) -> Table:
    patients, names = access.patients_seen_by(actor, incident, part).current(), Names(incident)
    if only:
        patients = patients.filter(surge__hospital=only)
    columns = ["Number", "Tag", "Triage", "Name", "Age", "Sex", "Injuries", "Needs", "Unit"]
    columns += ["Destination", "Departed", "Arrived", "Status", "Disposition"]
    return Table(columns, [_patient(actor, incident, patient, names) for patient in patients])


def _patient(actor: Actor, incident: Incident, patient: Patient, names: Names) -> list[Cell]:
    load = patient.load
    shown = patient if access.sees_details(actor, incident, load) else Patient()
    care = {
        "backboard": shown.backboard,
        "deconned": shown.deconned,
        "weak pulse": shown.weak_pulse,
    }
    came_at = patient.entered_at if patient.status == Patient.Status.WALK_IN else None
    return [
        patient.number,
        shown.tag,
        incident.plan.words.color(patient.triage),
        shown.name,
        shown.age,
        shown.sex,
        shown.injuries,
        ", ".join([*shown.needs, *(word for word, is_so in care.items() if is_so)]),
        load.unit if load else "",
        names.of(patient.hospital),
        load.departed_at if load else None,
        load.arrived_at if load else came_at,
        load.get_status_display() if load else patient.get_status_display(),
        patient.get_disposition_display(),
    ]


def patient_tracking(actor: Actor, incident: Incident, part: Part, only: Hospital | None) -> Table:
    """Hospital by hospital. Two columns are blank, for what only the hospital's chart holds."""
    names, settled = Names(incident), _disposition_times(incident)
    patients = access.patients_seen_by(actor, incident, part).current().exclude(surge=None)
    if only:
        patients = patients.filter(surge__hospital=only)
    columns = ["Hospital", "Number", "Field tag", "Medical record", "Name", "Sex", "Age", "Triage"]
    columns += ["Came by", "Arrived", "Procedures", "Disposition", "Disposition entered"]
    rows: list[list[Cell]] = []
    for patient in sorted(patients, key=lambda each: names.of(each.hospital)):
        load = patient.load
        shown = patient if access.sees_details(actor, incident, load) else Patient()
        rows.append(
            [
                names.of(patient.hospital),
                patient.number,
                shown.tag,
                None,
                shown.name,
                shown.sex,
                shown.age,
                incident.plan.words.color(patient.triage),
                load.unit if load else "Walk-in",
                load.arrived_at if load else patient.entered_at,
                None,
                patient.get_disposition_display(),
                settled.get(patient.pk) if patient.disposition else None,
            ]
        )
    return Table(columns, rows)


def _disposition_times(incident: Incident) -> dict[int, datetime]:
    return {
        update.patient: entry.at
        for entry in read(incident.events.filter(kind=events.PatientUpdated.kind))
        if isinstance(update := entry.happening, events.PatientUpdated)
        and "disposition" in update.fields
    }


def capability_sheet(incident: Incident) -> Table:
    columns = ["Hospital", "Capabilities", "Road minutes", "Air minutes", "Polled", "Tally given"]
    columns += ["Source", *map(ByColor, ["Tally", "Places", "Sent", "Walk-ins", "Room"])]
    rows: list[list[Cell]] = [
        [
            each.row.name,
            _capabilities(each.row),
            each.row.minutes.ground,
            each.row.minutes.air,
            each.answer.asked_at,
            each.tally_given_at,
            each.source,
            each.row.tally,
            each.row.capacity - each.row.elsewhere,
            each.row.sent,
            each.row.walk_ins,
            each.row.remaining,
        ]
        for each in Figures(Record(incident)).receivers
    ]
    return Table(columns, rows)


def _capabilities(row: Row) -> str:
    said = [LEVEL_NAMES[row.trauma_level]] if row.trauma_level else []
    said += ["children only"] if row.children_only else []
    said += sorted(row.capabilities - row.lost - {Capability.TRAUMA, Capability.CT})
    said += [f"no {lost.spoken}" for lost in sorted(row.lost)]
    return ", ".join([*said, "CLOSED"] if row.closed else said)


def transport_log(incident: Incident) -> Table:
    names = Names(incident)
    columns = ["Unit", "Mode", "Corridor", "Patient numbers", ByColor("Patients"), "Destination"]
    columns += ["Basis", "Past tally", "Assigned", "Departed", "Arrived", "Status"]
    rows: list[list[Cell]] = [
        [
            load.unit,
            load.mode.upper(),
            load.corridor,
            "; ".join(f"#{patient.number}" for patient in load.patients.all()),
            load.counts,
            names.of(load.destination),
            "entered afterward" if load.entered_afterward else load.basis,
            "yes" if load.over_tally else "",
            load.assigned_at,
            load.departed_at,
            load.arrived_at,
            load.get_status_display() + (", diverted" if load.diverted_at else ""),
        ]
        for load in incident.loads.in_full().order_by("assigned_at", "pk")
    ]
    return Table(columns, rows)


def activity_log(incident: Incident) -> Table:
    rows: list[list[Cell]] = [
        [line.seq, line.at, line.actor, line.text, line.note]
        for line in Timeline(Record(incident)).lines(notes=True)
    ]
    return Table(["Event", "Time", "By", "Activity", "Note"], rows)
