from django.db import models

from apps.accounts.actors import Role
from apps.core import clock, limits
from apps.incidents.models import Incident
from apps.notifications.models import Note


class Critique(models.Model):
    """One participant's critique sheet."""

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="critiques", db_index=False)
    author = models.CharField(max_length=limits.NAME_LENGTH)
    role = models.CharField(max_length=10, choices=Role)
    hospital = models.CharField(max_length=64, blank=True)  # Blank for the scene.
    answers = models.JSONField(default=dict)  # Question's key → text, which could name a patient.
    given_at = models.DateTimeField()

    class Meta:
        ordering = ["given_at", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["incident", "author", "role", "hospital"], name="one_critique_each"
            )
        ]

    def __str__(self) -> str:
        return f"Critique by {self.author}"


class Findings(models.Model):
    """What a review concluded, as sent to all who took part. Later ones add to the first."""

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="findings")
    author = models.CharField(max_length=limits.NAME_LENGTH)
    note = models.ForeignKey(Note, models.PROTECT, related_name="+", db_index=False)
    sent_at = models.DateTimeField()

    class Meta:
        ordering = ["sent_at", "pk"]
        verbose_name_plural = "findings"

    def __str__(self) -> str:
        return f"Findings by {self.author}"


class Improvement(models.Model):
    """One thing that a review found must change. It is the agency's work, and outlasts erasure."""

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="improvements")
    text = models.TextField()
    owner = models.CharField(max_length=limits.NAME_LENGTH)
    due_on = models.DateField()
    done_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["due_on", "pk"]

    def __str__(self) -> str:
        return self.text

    @property
    def is_overdue(self) -> bool:
        today = clock.now().astimezone(self.incident.zone).date()
        return self.done_at is None and self.due_on < today
