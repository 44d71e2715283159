"""The loads that have yet to arrive, read lightly: a large incident has hundreds."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any

from django.db.models import Q, QuerySet

from apps.allocation import Basis, Request
from apps.allocation.load import Run
from apps.core.baked import baked
from apps.core.care import Mode
from apps.core.counts import Counts, Triage
from apps.incidents.models import Incident, Load, Patient
from apps.incidents.models.load import casualty, due_time

OUTCOMES = set(Patient.Disposition) - {
    Patient.Disposition.TREATING,
    Patient.Disposition.TRANSFERRED,
}


@dataclass(frozen=True, kw_only=True)
class OpenLoad(Run):
    due_at: datetime | None
    late: bool
    over_tally: bool

    @property
    def counts(self) -> Counts:
        return self.load.counts

    @property
    def keeps_reds_waiting(self) -> bool:
        """They are counted at its destination, but still lie in the hospital that it leaves."""
        return self.is_transfer and self.counts.red > 0 and not self.has_departed


def open_loads(incident: Incident, *, at: Collection[str] | None = None) -> list[OpenLoad]:
    """Oldest first. With `at`, those bound for these hospitals, and those with no destination."""
    rows, aboard = _loads(incident.pk, at), defaultdict(list)
    settled: Counter[int] = Counter()
    for load, disposition, triage, *details in _aboard([row.id for row in rows]):
        if triage != Triage.BLACK:
            aboard[load].append(casualty(incident, triage, *details))
        if triage == Triage.BLACK or disposition in OUTCOMES:
            settled[load] += 1
    request = cache(Request)  # Most are alike, and each works out its counts and needs once.
    return [
        OpenLoad(
            id=row.id,
            unit=row.unit,
            load=request(Mode(row.mode), tuple(aboard[row.id])),
            destination=row.destination,
            minutes=row.eta_minutes,
            promised_minutes=row.promised_minutes,
            is_override=row.basis == Basis.OVERRIDE,
            origin=row.origin,
            staying=settled[row.id] if row.origin and not row.departed_at else 0,
            has_departed=row.departed_at is not None,
            due_at=due_time(row),
            late=row.late,
            over_tally=row.over_tally,
        )
        for row in rows
    ]


@baked
def _loads(incident: int, at: Collection[str] | None) -> QuerySet[Load, Any]:
    found = Load.objects.open().filter(incident=incident).order_by("pk")
    if at is not None:
        found = found.filter(Q(destination__in=at) | Q(destination=None))
    return found.values_list(
        *("id", "unit", "mode", "destination", "origin", "late", "over_tally", "basis"),
        *("eta_minutes", "promised_minutes", "assigned_at", "departed_at", "diverted_at"),
        named=True,
    )


@baked
def _aboard(loads: list[int]) -> QuerySet[Patient, Any]:
    aboard = Patient.objects.filter(load__in=loads)
    return aboard.values_list(
        "load", "disposition", "triage", "needs", "age", "deconned", "weak_pulse"
    )
