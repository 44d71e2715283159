"""Erasing patient details and free text. The record only refers to them, so it still verifies."""

from datetime import datetime, timedelta
from typing import Any

from django.db import transaction

from apps.accounts.actors import SYSTEM
from apps.core import clock
from apps.core.refusals import Conflict
from apps.incidents.access import Part
from apps.incidents.actions.forget import forget_name_and_place
from apps.incidents.change import Change, action
from apps.incidents.models import Patient, Reply
from apps.notifications.models import Note
from apps.operations.database import forget_old_pages
from apps.review.events import DetailsErased
from apps.review.queries.retention import due_for_erasure, kept_past

SWEEP_EVERY = timedelta(minutes=10)


@action(by=(Part.SYSTEM,), even_after_end=True)
def erase(change: Change, *, retention_days: int | None = None) -> None:
    incident = change.incident
    if not incident.ended_at:
        raise Conflict(f"{incident} is live. End it before erasing its patient details.")
    if retention_days is not None and not kept_past(retention_days).filter(pk=incident.pk).exists():
        return  # Another process came first.
    patients = incident.patients.update(**Patient.DETAILS)
    incident.loads.update(asked_as="")
    forget_name_and_place(change)
    Note.objects.filter(incident=incident.pk).update(text="")
    Reply.objects.filter(incident=incident.pk).update(body="", request_hash="")
    incident.critiques.update(answers={})
    incident.description, incident.erased_at = "", change.now
    change.record(DetailsErased(patients=patients, retention_days=retention_days))
    transaction.on_commit(forget_old_pages, robust=True)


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
