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
from apps.review.queries.stays import Stay, Stays
from apps.review.report.figures import Figures

Cell = str | int | datetime | Counts | None


class ByColor(str):
    """The heading of a column of `Counts`. A spreadsheet gets a column for each color."""


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def patient_log(actor: Actor, incident: Incident, part: Part, only: Hospital | None) -> Table:
    """A row tells of the patient's latest journey, and "Earlier" of any before a transfer."""
    names, stays = Names(incident), Stays(incident)
    columns = ["Number", "Tag", "Triage", "Name", "Age", "Sex", "Injuries", "Needs", "Unit"]
    columns += ["Destination", "Departed", "Arrived", "Status", "Disposition", "Earlier"]
    rows = []
    for patient in access.patients_seen_by(actor, incident, part).current():
        theirs = stays.of(patient)
        if only is None or any(stay.hospital == only for stay in theirs):
            rows.append(_patient(actor, incident, patient, theirs, names))
    return Table(columns, rows)


def _patient(
    actor: Actor, incident: Incident, patient: Patient, stays: list[Stay], names: Names
) -> list[Cell]:
    load, (*earlier, present) = patient.load, stays
    shown = patient if access.sees_details(actor, incident, load) else Patient()
    care = {
        "backboard": shown.backboard,
        "deconned": shown.deconned,
        "weak pulse": shown.weak_pulse,
    }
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
        names.of(present.hospital),
        load.departed_at if load else None,
        present.arrived_at,
        load.get_status_display() if load else patient.get_status_display(),
        patient.get_disposition_display(),
        "; ".join(
            f"{stay.came_by or 'Walk-in'} to {names.of(stay.hospital)}"
            + (f", {incident.clock_time(stay.arrived_at)}" if stay.arrived_at else "")
            for stay in earlier
        ),
    ]


def patient_tracking(actor: Actor, incident: Incident, only: Hospital | None) -> Table:
    """A row for each stay, hospital by hospital. Two columns are blank, for what only the
    hospital's chart holds."""
    names, stays, settled = Names(incident), Stays(incident), _disposition_times(incident)
    patients = incident.patients.current().select_related("surge__hospital")
    found = [
        (patient, stay)
        for patient in patients
        for stay in stays.of(patient)
        if stay.hospital and only in {None, stay.hospital}
    ]
    columns = ["Hospital", "Number", "Field tag", "Medical record", "Name", "Sex", "Age", "Triage"]
    columns += ["Came by", "Arrived", "Procedures", "Disposition", "Disposition time"]
    rows: list[list[Cell]] = []
    for patient, stay in sorted(found, key=lambda pair: names.of(pair[1].hospital)):
        shown = patient if access.sees_details(actor, incident, stay.came_by) else Patient()
        came, left = stay.came_by, stay.left_by
        start = f", from {names.of(came.origin)}" if came and came.origin else ""
        outcome: list[Cell] = [
            patient.get_disposition_display(),
            settled.get(patient.pk) if patient.disposition else None,
        ]
        if left:
            outcome = [f"Transfer by {left} to {names.of(left.destination)}", left.departed_at]
        rows.append(
            [
                names.of(stay.hospital),
                patient.number,
                shown.tag,
                None,
                f"{shown.name}{' (DO NOT DISCLOSE)' * patient.do_not_disclose}".strip(),
                shown.sex,
                shown.age,
                incident.plan.words.color(patient.triage),
                f"{came or 'Walk-in'}{start}",
                stay.arrived_at,
                None,
                *outcome,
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
    names, corrected = Names(incident), _corrected_loads(incident)
    columns = ["Unit", "Mode", "Corridor", "Patient numbers", ByColor("Patients"), "Destination"]
    columns += ["Basis", "Past tally", "Assigned", "Departed", "Arrived", "Status", "Transfer from"]
    rows: list[list[Cell]] = [
        [
            load.unit,
            load.mode.upper(),
            load.corridor,
            "; ".join(f"#{patient.number}" for patient in load.aboard),
            load.counts,
            names.of(load.destination),
            "entered afterward" if load.entered_afterward else load.basis,
            "yes" if load.over_tally else "",
            load.assigned_at,
            load.departed_at,
            load.arrived_at,
            load.get_status_display()
            + (", diverted" if load.diverted_at else "")
            + (", corrected" if load.pk in corrected else ""),
            names.of(load.origin),
        ]
        for load in incident.loads.in_full().order_by("assigned_at", "pk")
    ]
    return Table(columns, rows)


def _corrected_loads(incident: Incident) -> set[int]:
    stored = incident.events.filter(kind__in=[events.LoadCorrected.kind, events.LoadUndone.kind])
    return {data["load"] for each in stored if not (data := each.data).get("split")}


def activity_log(incident: Incident) -> Table:
    rows: list[list[Cell]] = [
        [line.seq, line.at, line.actor, line.text, line.note]
        for line in Timeline(Record(incident)).lines(notes=True)
    ]
    return Table(["Event", "Time", "By", "Activity", "Note"], rows)
