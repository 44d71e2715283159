"""The sheet as it stood at any moment, folded from events.

Real incidents share a hospital's places, so the events of those that share a surge count too.
Events are taken in the order of their ids: any two about one hospital were written under its lock.
"""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime
from math import inf
from typing import Any

from django.db.models import Q

from apps.allocation import Minutes, Row, Source
from apps.core.care import Capability
from apps.core.counts import Counts
from apps.core.geography import Position
from apps.incidents import events
from apps.incidents.models import Event, Incident, Patient, SheetEntry
from apps.incidents.queries.sheet import nearness
from apps.regions.models import Hospital
from apps.review.history.record import Entry, Record, read

SHARED = ("source", "heard", "tally", "tally_at", "known", "excess", "held")


def sheet_at(record: Record, moment: datetime, *, last: Event | None = None) -> list[Row]:
    """Nearest first. `last` stops at one event, where several share the moment."""
    fold = _Fold(record.incident)
    for entry in _in_order([*record.entries, *_of_others(record.incident, moment)]):
        if entry.event.pk <= last.pk if last else entry.at <= moment:
            fold.apply(entry)
    return fold.rows_at(moment)


def closing_sheet(record: Record, end: datetime) -> list[Row]:
    """As it stood just before the stand-down, with this incident's later corrections.

    Only its patients are counted afresh: no later closure, tally or name changes it.
    """
    fold = _Fold(record.incident)
    last = record.ending.event.pk if record.ending else inf
    own = [entry for entry in record.entries if not isinstance(entry.happening, events.Ended)]
    for entry in _in_order([*own, *_of_others(record.incident, end)]):
        if entry.event.pk < last:
            fold.apply(entry)
    then = {row.id: row for row in fold.rows_at(end)}
    for entry in own:
        if entry.event.pk > last:
            fold.apply(entry)
    rows = (_with_patients_of(row, then.get(row.id, row)) for row in fold.rows.values())
    return sorted(rows, key=nearness)


def _with_patients_of(later: Row, row: Row) -> Row:
    known = later.known if later.tally_at == row.tally_at else row.known
    return replace(row, sent=later.sent, walk_ins=later.walk_ins, known=known)


def _in_order(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: entry.event.pk)


def _of_others(incident: Incident, moment: datetime) -> list[Entry]:
    if incident.drill:
        return []
    others = SheetEntry.objects.filter(incident__drill=False).exclude(incident=incident)
    sharing = others.filter(surge__in=incident.entries.values("surge")).values("incident")
    # An outage with an expiry outlives its incident, and only its own event says until when.
    earlier = others.filter(hospital__in=incident.entries.values("hospital")).values("incident")
    wanted = Q(incident__in=sharing) | Q(incident__in=earlier, kind=events.OutageBegan.kind)
    return read(Event.objects.filter(wanted, at__lte=moment))


class _Fold:
    def __init__(self, incident: Incident) -> None:
        self.incident = incident
        self.scene = incident.position
        self.rows: dict[str, Row] = {}
        self.surges: dict[tuple[int, str], int] = {}  # For each incident and hospital.
        self.ended: set[int] = set()
        self.expiries: dict[str, dict[Capability | None, datetime | None]] = defaultdict(dict)

    def rows_at(self, moment: datetime) -> list[Row]:
        for hospital in self.rows:
            for lost, until in self.expiries[hospital].items():
                if until and until <= moment:
                    self._set_outage(hospital, lost, in_force=False)
        return sorted(self.rows.values(), key=nearness)

    def apply(self, entry: Entry) -> None:
        incident_id, happening = entry.event.incident_id, entry.happening
        match happening:
            case events.Polled(surges=surges) | events.Recounted(surges=surges):
                self.surges |= {(incident_id, each): surge for each, surge in surges.items()}
                for hospital in surges:  # Its row shows whatever has replaced one that expired.
                    ends = self.expiries[hospital].items()
                    self.expiries[hospital] = {k: at for k, at in ends if not at or at > entry.at}
            case events.OutageBegan(hospital=hospital, lost=lost, until=until):
                self.expiries[hospital][lost] = until
            case events.Ended(lifts=True):
                self._end(incident_id)
        if incident_id == self.incident.pk:
            self._apply_own(entry)
        self._apply_shared(entry)

    def _apply_own(self, entry: Entry) -> None:
        match entry.happening:
            case events.Activated(latitude=latitude, longitude=longitude):
                self.scene = Position(latitude, longitude)
            case events.Relocated(latitude=latitude, longitude=longitude):
                self._relocate(Position(latitude, longitude))
            case events.Polled(rows=rows) | events.Recounted(rows=rows):
                self.rows |= {row.id: row for row in rows}
            case events.TravelCorrected(hospital=hospital, minutes=minutes):
                self._change(entry, hospital, minutes=minutes)
            case events.LoadAssigned(decision=decision) | events.LoadDiverted(decision=decision):
                # Its copy also shows what has no event, such as an edit to the hospital list.
                self.rows |= {row.id: row for row in decision.sheet}
                self._change(entry, decision.destination, last_turn=entry.seq)

    def _apply_shared(self, entry: Entry) -> None:
        match entry.happening:
            case events.TallyReported(hospital=hospital, tally=tally, known=known, excess=excess):
                self._change(entry, hospital, source=Source.REPORTED, heard=True, excess=excess)
                self._change(entry, hospital, tally=tally, tally_at=entry.at, known=known)
            case events.TallyCorrected(hospital=hospital, tally=tally):
                self._change(entry, hospital, tally=tally)
            case events.TallyWithdrawn(hospital=hospital, tally=tally):
                self._change(entry, hospital, source=Source.PENDING, heard=False)
                self._change(entry, hospital, tally=tally, tally_at=None, known=Counts())
            case events.TallyDefaulted(hospital=hospital, source=source, tally=tally):
                self._change(entry, hospital, source=source, tally=tally, tally_at=entry.at)
            case events.Recounted(rows=rows) if entry.event.incident_id != self.incident.pk:
                for theirs in rows:
                    self._count_as(entry, theirs)
            case events.DivertingChanged(hospital=hospital, diverting=diverting):
                self._change(entry, hospital, diverting=diverting)
            case events.DeconReported(hospital=hospital, able=able):
                self._change(entry, hospital, decon=able)
            case events.TallyDeclined(hospital=hospital):
                self._change(entry, hospital, heard=True)
            case events.OutageBegan(hospital=hospital, lost=lost) if self._shares(entry, hospital):
                self._set_outage(hospital, lost, in_force=True)
                if lost is None:
                    self._change(entry, hospital, heard=True)
            case events.OutageEnded(hospital=hospital, lost=lost) if self._shares(entry, hospital):
                self._set_outage(hospital, lost, in_force=False)
            case events.LoadAssigned(decision=decision, patients=patients) as load:
                counts = Counts.of(patient.triage for patient in patients)
                self._count(entry, decision.destination, counts)
                if load.already_known and (row := self.rows.get(decision.destination or "")):
                    self._change(
                        entry, row.id, known=row.known + counts, excess=row.excess + counts
                    )
            case events.LoadDiverted(decision=decision, former=former, counts=counts):
                self._count(entry, former, Counts() - counts)
                self._count(entry, decision.destination, counts)
            case events.LoadCanceled(former=former, counts=counts):
                self._count(entry, former, Counts() - counts)
            case events.WalkInsArrived(hospital=hospital, counts=counts):
                self._count(entry, hospital, counts, status=Patient.Status.WALK_IN)
            case events.Retriaged() as patient:
                change = Counts.of([patient.triage]) - Counts.of([patient.former])
                self._count(entry, patient.hospital, change, status=patient.status)
            case events.PatientWithdrawn() as patient:
                change = Counts() - Counts.of([patient.triage])
                self._count(entry, patient.hospital, change, status=patient.status)

    def _shares(self, entry: Entry, hospital: str) -> bool:
        """Whether the event bears on this sheet's row for the hospital."""
        theirs = self.surges.get((entry.event.incident_id, hospital))
        return hospital in self.rows and theirs == self.surges.get((self.incident.pk, hospital))

    def _change(self, entry: Entry, hospital: str | None, **values: Any) -> None:
        if hospital and self._shares(entry, hospital):
            self.rows[hospital] = replace(self.rows[hospital], **values)

    def _count(self, entry: Entry, hospital: str | None, more: Counts, status: str = "") -> None:
        column = "walk_ins" if status == Patient.Status.WALK_IN else "sent"
        if entry.event.incident_id != self.incident.pk:
            column = "elsewhere"
        if row := self.rows.get(hospital or ""):
            self._change(entry, hospital, **{column: getattr(row, column) + more})

    def _count_as(self, entry: Entry, theirs: Row) -> None:
        """Another incident's row has all the hospital's patients, this one's among them."""
        if row := self.rows.get(theirs.id):
            shared = {name: getattr(theirs, name) for name in SHARED}
            self._change(
                entry, row.id, elsewhere=theirs.patients - row.sent - row.walk_ins, **shared
            )

    def _set_outage(self, hospital: str, lost: Capability | None, *, in_force: bool) -> None:
        row = self.rows[hospital]
        if lost is None:
            self.rows[hospital] = replace(row, closed=in_force)
        else:
            self.rows[hospital] = replace(
                row, lost=row.lost | {lost} if in_force else row.lost - {lost}
            )

    def _end(self, incident_id: int) -> None:
        """In format 1, an outage with no expiry ended with the last incident that had it."""
        self.ended.add(incident_id)
        standing = {surge for (each, _), surge in self.surges.items() if each not in self.ended}
        for hospital in self.rows:
            if self.surges.get((self.incident.pk, hospital)) not in standing:
                for lost, until in self.expiries[hospital].items():
                    if until is None:
                        self._set_outage(hospital, lost, in_force=False)

    def _relocate(self, scene: Position) -> None:
        """Minutes that differed from the estimate had been corrected by hand, and so stay."""
        travel = self.incident.plan.travel
        for hospital in Hospital.objects.filter(pk__in=list(self.rows)):
            row, miles = self.rows[hospital.pk], scene.miles_to(hospital.position)
            was = Minutes.estimated(self.scene.miles_to(hospital.position), travel)
            now = Minutes.estimated(miles, travel)
            minutes = Minutes(
                ground=now.ground if row.minutes.ground == was.ground else row.minutes.ground,
                air=now.air if row.minutes.air == was.air else row.minutes.air,
            )
            self.rows[hospital.pk] = replace(row, miles=round(miles, 2), minutes=minutes)
        self.scene = scene
