"""Erasing patient details and free text. The record only refers to them, so it still verifies."""

from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q

from hospital_control.accounts.actors import SYSTEM
from hospital_control.core import clock
from hospital_control.core.refusals import Conflict
from hospital_control.incidents.access import Part
from hospital_control.incidents.change import Change, action
from hospital_control.incidents.models import Event, Incident, Patient, Reply
from hospital_control.incidents.models.incident import IncidentQuerySet
from hospital_control.notifications.models import Note
from hospital_control.operations.database import forget_old_pages
from hospital_control.regions.models import Region
from hospital_control.review.events import DetailsErased, DetailsViewed

SWEEP_EVERY = timedelta(minutes=10)


@action(by=(Part.SYSTEM,), even_after_end=True)
def erase(change: Change, *, retention_days: int | None = None) -> None:
    incident = change.incident
    if not incident.ended_at:
        raise Conflict(f"{incident} is live. End it before erasing its patient details.")
    if retention_days is not None and not _past(retention_days).filter(pk=incident.pk).exists():
        return  # Another process came first.
    patients = incident.patients.update(**Patient.DETAILS)
    Note.objects.filter(incident=incident.pk).update(text="")
    Reply.objects.filter(incident=incident.pk).update(body="", request_hash="")
    incident.critiques.update(answers={})
    incident.description, incident.erased_at = "", change.now
    change.record(DetailsErased(patients=patients, retention_days=retention_days))
    transaction.on_commit(forget_old_pages, robust=True)


def due_for_erasure() -> list[tuple[Incident, int]]:
    """Incidents that have outlived their region's retention period, each with that period."""
    periods = Region.objects.values_list("pk", "retention_days")
    return [
        (incident, days)
        for region, days in periods
        if days is not None
        for incident in _past(days).filter(region=region).order_by("pk")
    ]


def erased_on(incident: Incident) -> datetime | None:
    """When its retention period runs out, if its region has one."""
    days = incident.region.retention_days
    if days is None or incident.ended_at is None:
        return None
    with suppress(OverflowError):
        return incident.ended_at + timedelta(days=days)
    return None


def _past(days: int) -> IncidentQuerySet:
    now = clock.now()
    cutoff = now - timedelta(days=min(days, now.toordinal() - 2))  # The calendar has a first day.
    # What is entered after an erasure, such as a late critique, gets a period of its own.
    added_since = Event.objects.filter(
        incident=OuterRef("pk"), at__gte=OuterRef("erased_at"), at__lte=cutoff
    ).exclude(kind__in=[DetailsErased.kind, DetailsViewed.kind])
    return Incident.objects.filter(Q(erased_at=None) | Exists(added_since), ended_at__lte=cutoff)


class Sweeper:
    """Hears the clock. It erases one incident a tick, so that no alarm waits behind a backlog."""

    def __init__(self) -> None:
        self.swept_at: datetime | None = None

    def __call__(self, **signal: Any) -> None:
        now = clock.now()
        if self.swept_at and abs(now - self.swept_at) < SWEEP_EVERY:
            return
        self.swept_at = now
        if due := due_for_erasure():
            incident, days = due[0]
            erase(SYSTEM, incident, retention_days=days)
            self.swept_at = None
