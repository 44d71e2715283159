"""What people have been told is wrong, and who is dealing with what."""

from django.db import models

from apps.incidents.models.incident import Incident
from apps.notifications.models import Notification
from apps.regions.models import Hospital


class Raised(models.Model):
    """A concern that has been told, so that it rings only once. It goes when the concern does."""

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="raised")
    key = models.CharField(max_length=200)
    degree = models.PositiveSmallIntegerField(default=0)  # The highest at which it has rung.
    hospital = models.CharField(max_length=64, blank=True)
    # None if a load's own warnings told it. With no control, each inbox has a row.
    notification = models.ForeignKey(Notification, models.PROTECT, null=True, related_name="raised")

    def __str__(self) -> str:
        return self.key


class Call(models.Model):
    """Who is phoning a hospital, or last tried to."""

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="calls", db_index=False)
    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="+")
    by = models.CharField(max_length=200)
    at = models.DateTimeField()
    unanswered = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["incident", "hospital"], name="one_caller_a_hospital")
        ]

    def __str__(self) -> str:
        return f"{self.by} to {self.hospital_id}"
