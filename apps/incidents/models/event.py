import hashlib
import json
from datetime import UTC
from typing import Any

from django.db import models
from django.utils.functional import cached_property

from apps.incidents.events import Happening, read_happening
from apps.incidents.models.incident import Incident
from apps.notifications.models import Note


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
        """With the words that it keeps apart put back, unless they have been erased."""
        data: dict[str, Any] = json.loads(self.body)
        if apart := data.get("apart"):
            texts = dict(Note.objects.filter(pk__in=apart.values()).values_list("pk", "text"))
            data.get("values", data).update({k: texts.get(pk, "") for k, pk in apart.items()})
        return data

    @cached_property
    def happening(self) -> Happening:
        body = json.dumps(self.data) if '"apart":{"' in self.body else self.body
        return read_happening(self.kind, body)

    def hash_after(self, previous: str) -> str:
        at = self.at.astimezone(UTC).isoformat(timespec="microseconds")
        head = json.dumps(
            [previous, self.incident_id, self.seq, at, self.kind, self.actor, self.role]
        )
        return hashlib.sha256(f"{head}\n{self.body}".encode()).hexdigest()
