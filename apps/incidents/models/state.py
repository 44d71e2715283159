"""A hospital's own state. It needs no incident, and outlives them."""

from datetime import datetime

from django.db import models
from django.db.models import Q

from apps.core.care import Capability
from apps.incidents.models.incident import Incident
from apps.notifications.models import Note
from apps.regions.models import Hospital


class Status(models.TextChoices):
    OPEN = "open"
    DIVERTING = "diverting"
    CLOSED = "closed"


class OutageQuerySet(models.QuerySet["Outage"]):
    def in_force(self, incident: Incident | None, at: datetime) -> "OutageQuerySet":
        """A drill has outages of its own, and none of the real ones."""
        return self.unlifted(at).filter(drill=incident if incident and incident.drill else None)

    def unlifted(self, at: datetime) -> "OutageQuerySet":
        return self.filter(Q(until=None) | Q(until__gt=at), lifted_at=None)


class Outage(models.Model):
    """A closure, a diversion or the loss of one capability, until it is lifted or expires."""

    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="outages")
    drill = models.ForeignKey(Incident, models.PROTECT, null=True, related_name="+")
    lost = models.CharField(  # Blank for a closure or a diversion.
        max_length=10, blank=True, choices=[(each.value, each.spoken) for each in Capability]
    )
    diverting = models.BooleanField(default=False)
    reason = models.ForeignKey(Note, models.PROTECT, null=True, db_index=False)
    began_at = models.DateTimeField()
    began_by = models.CharField(max_length=200, blank=True)
    until = models.DateTimeField(null=True)
    lifted_at = models.DateTimeField(null=True)
    lifted_by = models.CharField(max_length=200, blank=True)  # Blank if it expired.

    objects = OutageQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(name="outage_in_force", fields=["until"], condition=Q(lifted_at=None))
        ]

    def __str__(self) -> str:
        if self.lost:
            return f"no {Capability(self.lost).spoken}"
        return "diverting" if self.diverting else "closed"

    @property
    def is_closure(self) -> bool:
        return not (self.lost or self.diverting)


class CheckIn(models.Model):
    """Someone has said that a hospital's state is as it stands."""

    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="check_ins")
    at = models.DateTimeField()
    by = models.CharField(max_length=200)

    def __str__(self) -> str:
        return f"{self.hospital_id}, by {self.by}"
