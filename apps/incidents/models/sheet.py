"""What the sheet is derived from."""

from datetime import datetime

from django.db import models
from django.db.models import Q

from apps.allocation import Source
from apps.core.care import Capability
from apps.incidents.models.fields import CountsField
from apps.incidents.models.incident import Incident
from apps.notifications.models import Note
from apps.regions.models import Hospital

SOURCES = [(source.value, source.value) for source in Source]


class Surge(models.Model):
    """A hospital's time on the sheets of live incidents, with its one current tally.

    Real incidents share it, so that they share the hospital's places. A drill has its own.
    """

    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="surges")
    drill = models.BooleanField()
    ended_at = models.DateTimeField(null=True)

    source = models.CharField(max_length=10, choices=SOURCES, default=Source.PENDING.value)
    default_source = models.CharField(max_length=10, choices=SOURCES)
    tally = CountsField()
    tally_at = models.DateTimeField(null=True)
    known = CountsField()  # The patients that it knew of when it gave the tally.
    heard = models.BooleanField(default=False)
    disaster_plan = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                name="one_real_surge_at_a_time",
                fields=["hospital"],
                condition=Q(drill=False, ended_at=None),
            )
        ]

    def __str__(self) -> str:
        return f"{self.hospital_id}: {self.tally.spoken()}"


class SheetEntry(models.Model):
    """A hospital's place on one incident's sheet."""

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="entries", db_index=False)
    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="entries")
    surge = models.ForeignKey(Surge, models.PROTECT, related_name="entries")
    polled_at = models.DateTimeField()
    answer_by = models.DateTimeField(null=True)
    last_turn = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["incident", "hospital"], name="once_on_a_sheet")
        ]
        indexes = [
            models.Index(
                name="entry_due", fields=["answer_by"], condition=Q(answer_by__isnull=False)
            )
        ]

    def __str__(self) -> str:
        return f"{self.hospital_id} on the sheet of incident {self.incident_id}"


class OutageQuerySet(models.QuerySet["Outage"]):
    def in_force(self, incident: Incident, at: datetime) -> "OutageQuerySet":
        return self.filter(
            Q(until=None) | Q(until__gt=at),
            lifted_at=None,
            drill=incident if incident.drill else None,
        )


class Outage(models.Model):
    """A closure, or the loss of one capability. With no expiry it ends with the surge."""

    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="outages")
    drill = models.ForeignKey(Incident, models.PROTECT, null=True, related_name="+")
    lost = models.CharField(  # Blank for a closure.
        max_length=10, blank=True, choices=[(each.value, each.spoken) for each in Capability]
    )
    reason = models.ForeignKey(Note, models.PROTECT, null=True, db_index=False)
    began_at = models.DateTimeField()
    until = models.DateTimeField(null=True)
    lifted_at = models.DateTimeField(null=True)

    objects = OutageQuerySet.as_manager()

    def __str__(self) -> str:
        return f"no {Capability(self.lost).spoken}" if self.lost else "closed"
