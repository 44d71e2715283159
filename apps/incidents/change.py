"""The frame of every action: one transaction, its locks, its events and its notifications.

Locks are rows, always in one order: the incident, its hospitals by id, then inboxes.
"""

from collections.abc import Callable, Iterable
from copy import deepcopy
from datetime import datetime, timedelta
from typing import Concatenate, ParamSpec, TypeVar

from django.db import transaction
from django.db.models import Q
from pydantic_core import to_json

from apps.accounts.actors import SYSTEM, Actor
from apps.core import clock
from apps.core.refusals import Conflict
from apps.incidents.access import Part, require
from apps.incidents.events import Happening
from apps.incidents.models import Event, Incident
from apps.incidents.outbox import Outbox
from apps.notifications.models import Note
from apps.regions.models import Hospital

P = ParamSpec("P")
R = TypeVar("R")


class Change:
    """One actor's change to one locked incident."""

    def __init__(self, actor: Actor, part: Part, incident: Incident, also: set[str]) -> None:
        self.actor, self.part, self.incident = actor, part, incident
        self.plan = incident.plan
        self._as_read = deepcopy(_columns(incident))
        on_sheet = incident.entries.values_list("hospital", flat=True)
        self._held = also | _lock_hospitals(Q(pk__in=also.union(on_sheet) if also else on_sheet))
        # Read after the locks, so that changes to one hospital are timed in their true order.
        self.now = clock.now()
        self.tell = Outbox(incident, self.now)
        self._events: list[Event] = []
        self._concerned: set[str] | None = None

    def hold(self, hospital_ids: Iterable[str]) -> None:
        """Lock more hospitals. Waiting for one out of order could deadlock, so start over."""
        wanted = set(hospital_ids) - self._held
        if wanted and _lock_hospitals(Q(pk__in=wanted), wait=False) != wanted:
            raise _StartOver(wanted)
        self._held |= wanted

    def record(self, happening: Happening, *, by: Actor | None = None) -> None:
        incident, actor = self.incident, by or self.actor
        incident.last_seq += 1
        event = Event(
            incident=incident,
            seq=incident.last_seq,
            at=self.now,
            kind=happening.kind,
            actor=actor.name,
            role=actor.role or "",
            body=to_json(happening).decode(),
        )
        incident.last_hash = event.hash = event.hash_after(incident.last_hash)
        self._events.append(event)

    def concerns_only(self, hospital_id: str | None) -> None:
        """Spare the other receivers' boards a redraw. Any that is notified redraws anyway."""
        self._concerned = {hospital_id} if hospital_id else set()

    def note(self, text: str) -> Note | None:
        """Store free text where it can be erased."""
        return Note.objects.create(incident=self.incident.pk, text=text) if text else None

    def after(self, **length: float) -> datetime:
        return self.now + timedelta(**length)

    def finish(self) -> None:
        incident = self.incident
        if self.actor != SYSTEM and not incident.ended_at:
            incident.quiet_at = self.after(minutes=self.plan.timers.quiet_minutes)
        if self.actor.role == "control" and self.actor.hospital_id == incident.control_id:
            incident.control_heard_at = self.now
        Event.objects.bulk_create(self._events)
        changed = [name for name, now in _columns(incident).items() if now != self._as_read[name]]
        incident.save(update_fields=changed)
        self.tell.send(hospitals=self._held if self._concerned is None else self._concerned)


def action(
    *, by: tuple[Part, ...], even_after_end: bool = False
) -> Callable[[Callable[Concatenate[Change, P], R]], Callable[Concatenate[Actor, Incident, P], R]]:
    """Turn `verb(change, ...)` into `verb(actor, incident, ...)`, for the parts in `by` alone.

    The body may run more than once, so it must change nothing but the database.
    """

    def decorate(
        body: Callable[Concatenate[Change, P], R],
    ) -> Callable[Concatenate[Actor, Incident, P], R]:
        def run(actor: Actor, incident: Incident, /, *args: P.args, **kwargs: P.kwargs) -> R:
            also: set[str] = set()
            while True:
                try:
                    with transaction.atomic():
                        locked = Incident.objects.select_for_update(no_key=True).get(pk=incident.pk)
                        part = require(actor, locked, by)
                        if locked.ended_at and not even_after_end:
                            raise Conflict(f"{locked} has ended.")
                        change = Change(actor, part, locked, also)
                        result = body(change, *args, **kwargs)
                        change.finish()
                        return result
                except _StartOver as needed:
                    also |= needed.hospital_ids

        run.__name__, run.__doc__ = body.__name__, body.__doc__
        return run

    return decorate


def id_of(note: Note | None) -> int | None:
    return note.pk if note else None


class _StartOver(Exception):
    def __init__(self, hospital_ids: set[str]) -> None:
        self.hospital_ids = hospital_ids


def _columns(incident: Incident) -> dict[str, object]:
    return {each.attname: getattr(incident, each.attname) for each in Incident._meta.fields}


def _lock_hospitals(which: Q, *, wait: bool = True) -> set[str]:
    rows = Hospital.objects.select_for_update(no_key=True, skip_locked=not wait)
    return set(rows.filter(which).order_by("pk").values_list("pk", flat=True))
