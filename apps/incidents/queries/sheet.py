"""The sheet, derived afresh from tallies and patients each time. Nothing of it is stored."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property

from django.db.models import Count, Q

from apps.allocation import Minutes, Row, Source, polling
from apps.allocation.sheet import miles_within
from apps.core import clock
from apps.core.care import Capability
from apps.core.counts import COLORS, Counts, Triage
from apps.incidents.models import Incident, Outage, Patient, SheetEntry, Surge
from apps.notifications import addresses
from apps.notifications.presence import Screen, screens
from apps.regions.models import Hospital


@dataclass(frozen=True)
class Line:
    """A row, with what people need beside it."""

    row: Row
    entry: SheetEntry
    outages: list[Outage]
    is_old: bool
    screen: Screen | None = None


class Sheet:
    """An incident's hospitals, nearest first."""

    def __init__(self, incident: Incident, *, only: str | None = None) -> None:
        self.incident, self.now = incident, clock.now()
        entries = incident.entries.select_related("hospital", "surge")
        found = list(entries.filter(hospital=only) if only else entries)
        rows, outages = self._rows([(each.hospital, each.surge, each.last_turn) for each in found])
        old = self.now - timedelta(minutes=incident.plan.tally.old_after_minutes)
        lines = [
            Line(
                row=row,
                entry=entry,
                outages=outages[row.id],
                is_old=row.source is Source.REPORTED and (row.tally_at or self.now) < old,
            )
            for row, entry in zip(rows, found, strict=True)
        ]
        self.lines = sorted(lines, key=lambda line: nearness(line.row))
        self.rows = [line.row for line in self.lines]

    def line(self, hospital_id: str | None) -> Line | None:
        return next((line for line in self.lines if line.row.id == hospital_id), None)

    def with_screens(self) -> list[Line]:
        """The lines, each saying whether that hospital has a screen listening."""
        inboxes = [addresses.receiver(row.id) for row in self.rows]
        control = addresses.control(self.incident.control_id or "")
        found = screens([*inboxes, control])
        # Control's own department is answered for from the control board.
        own = addresses.receiver(self.incident.control_id or "")
        if found.get(own) is Screen.NONE:
            found[own] = found[control]
        return [
            replace(line, screen=found[at]) for line, at in zip(self.lines, inboxes, strict=True)
        ]

    @cached_property
    def waiting(self) -> Counts:
        """Those whom the estimate counts, and who are not yet on their way or accounted for.

        Walk-ins are not among them: they left before the scene could count them.
        """
        incident = self.incident
        logged = incident.patients.filter(status__in=[Patient.Status.RELEASED, Patient.Status.DEAD])
        triages = list(logged.values_list("triage", flat=True))
        gone = sum((row.sent for row in self.rows), Counts.of(triages))
        dead = triages.count(Triage.BLACK)
        return incident.estimate.waiting(incident.plan.shares, gone=gone, dead=dead)

    @property
    def places(self) -> Counts:
        return polling.places(self.rows)

    @property
    def uncovered(self) -> Counts:
        return polling.uncovered(self.rows, self.waiting)

    @cached_property
    def nearby(self) -> list[Row]:
        """The rows that the others within the poll's limit would have, nearest first."""
        incident, plan = self.incident, self.incident.plan
        limit = plan.poll.limit_minutes
        around = Hospital.objects.around(incident.position, miles=miles_within(limit, plan.travel))
        corrected = Hospital.objects.filter(pk__in=list(incident.travel))
        others = (
            (around | corrected).filter(receives=True).exclude(pk__in=[r.id for r in self.rows])
        )
        surges = surges_for(incident, list(others))
        rows, _ = self._rows([(each, surges[each.pk], 0) for each in others])
        within = [row for row in rows if (row.minutes.ground or row.minutes.air) <= limit]
        return sorted(within, key=nearness)

    def _rows(
        self, hospitals: list[tuple[Hospital, Surge, int]]
    ) -> tuple[list[Row], dict[str, list[Outage]]]:
        incident = self.incident
        patients = _patients(incident, [surge.pk for _, surge, _ in hospitals if surge.pk])
        outages = defaultdict(list)
        in_force = Outage.objects.in_force(incident, self.now).select_related("reason")
        for outage in in_force.filter(hospital__in=[each.pk for each, _, _ in hospitals]):
            outages[outage.hospital_id].append(outage)
        rows = [
            Row(
                id=hospital.pk,
                name=hospital.name,
                miles=round(incident.position.miles_to(hospital.position), 2),
                minutes=travel_minutes(incident, hospital),
                trauma_level=hospital.trauma_level,
                children_only=hospital.children_only,
                capabilities=hospital.capabilities,
                lost=frozenset(Capability(each.lost) for each in outages[hospital.pk] if each.lost),
                closed=any(not each.lost for each in outages[hospital.pk]),
                source=Source(surge.source),
                heard=surge.heard,
                tally=surge.tally,
                tally_at=surge.tally_at,
                known=surge.known,
                sent=Counts(**patients[surge.pk, "sent"]),
                walk_ins=Counts(**patients[surge.pk, "walk_ins"]),
                elsewhere=Counts(**patients[surge.pk, "elsewhere"]),
                last_turn=last_turn,
            )
            for hospital, surge, last_turn in hospitals
        ]
        return rows, outages


def surges_for(incident: Incident, hospitals: list[Hospital]) -> dict[str, Surge]:
    """The surge that each hospital would bring to this sheet: its open one, or a new one."""
    shared = Surge.objects.filter(drill=False, ended_at=None, hospital__in=hospitals)
    found = {} if incident.drill else {surge.hospital_id: surge for surge in shared}
    return {each.pk: found.get(each.pk) or _new_surge(incident, each) for each in hospitals}


def _new_surge(incident: Incident, hospital: Hospital) -> Surge:
    rule = incident.plan.tally
    inventory = hospital.inventory if rule.use_inventory else None
    if not hospital.receives:
        inventory = Counts()  # People may walk in there, but no load goes there on a default.
    return Surge(
        hospital=hospital,
        drill=incident.drill,
        ended_at=incident.ended_at,
        default_source=Source.STANDARD if inventory is None else Source.INVENTORY,
        tally=rule.standard if inventory is None else inventory,
    )


def travel_minutes(incident: Incident, hospital: Hospital) -> Minutes:
    estimate = Minutes.estimated(
        incident.position.miles_to(hospital.position), incident.plan.travel
    )
    corrected = incident.travel.get(hospital.pk, {})
    return Minutes(corrected.get("ground", estimate.ground), corrected.get("air", estimate.air))


def nearness(row: Row) -> tuple[float, float, str]:
    return (float("inf") if row.minutes.ground is None else row.minutes.ground), row.miles, row.id


def _patients(incident: Incident, surges: list[int]) -> dict[tuple[int, str], dict[str, int]]:
    """Counts by color, for each surge and each column of the sheet."""
    counts: dict[tuple[int, str], dict[str, int]] = defaultdict(lambda: defaultdict(int))
    if not surges:
        return counts
    groups = (
        Patient.objects.filter(Q(surge__in=surges), triage__in=COLORS)
        .values_list("surge", "incident", "status", "triage")
        .annotate(count=Count("*"))
    )
    for surge, incident_id, status, triage, count in groups:
        column = "walk_ins" if status == Patient.Status.WALK_IN else "sent"
        counts[surge, column if incident_id == incident.pk else "elsewhere"][triage] += count
    return counts
