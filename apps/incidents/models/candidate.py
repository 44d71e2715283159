from django.db import models

from apps.allocation import Timing
from apps.incidents.models.incident import Incident
from apps.regions.models import Hospital


class Candidate(models.Model):
    """A hospital in reach of an incident, whether or not it has been asked, and the way to it.

    Control's corrections are in `Incident.travel`, and outrank these minutes. An action that
    changes them calls `change.recount()`, which puts the sheet's new rows in the record.
    """

    incident = models.ForeignKey(
        Incident, models.PROTECT, related_name="candidates", db_index=False
    )
    hospital = models.ForeignKey(Hospital, models.CASCADE, related_name="+")
    miles = models.FloatField()
    ground = models.PositiveIntegerField(null=True)  # None where no road is open.
    air = models.PositiveIntegerField()
    source = models.CharField(
        max_length=10, choices=[(t.value, t.value) for t in Timing], default=Timing.ESTIMATE.value
    )
    over_water = models.BooleanField(default=False)
    ferry = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["incident", "hospital"], name="once_a_candidate")
        ]

    def __str__(self) -> str:
        return f"{self.hospital_id}, for incident {self.incident_id}"
