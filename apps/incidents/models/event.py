import hashlib
import json
from datetime import UTC
from functools import cached_property
from typing import Any

from django.db import models

from apps.incidents.events import Happening, read_happening
from apps.incidents.models.incident import Incident


class Event(models.Model):
    """One line of an incident's record. Triggers make the database refuse to change it."""

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="events", db_index=False)
    seq = models.PositiveIntegerField()
    at = models.DateTimeField()
    kind = models.CharField(max_length=40)
    actor = models.CharField(max_length=200)
    role = models.CharField(max_length=10, blank=True)
    # JSON as text: a JSON column may respell numbers and reorder keys, and so break the hash.
    body = models.TextField()
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["seq"]
        constraints = [models.UniqueConstraint(fields=["incident", "seq"], name="one_event_a_seq")]

    def __str__(self) -> str:
        return f"{self.seq}. {self.kind}"

    @property
    def data(self) -> dict[str, Any]:
        data: dict[str, Any] = json.loads(self.body)
        return data

    @cached_property
    def happening(self) -> Happening:
        return read_happening(self.kind, self.body)

    def hash_after(self, previous: str) -> str:
        at = self.at.astimezone(UTC).isoformat(timespec="microseconds")
        head = json.dumps(
            [previous, self.incident_id, self.seq, at, self.kind, self.actor, self.role]
        )
        return hashlib.sha256(f"{head}\n{self.body}".encode()).hexdigest()
