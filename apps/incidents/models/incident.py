from datetime import datetime
from functools import cached_property, lru_cache
from zoneinfo import ZoneInfo

from django.db import models
from django.db.models import Q

from apps.allocation import Situation
from apps.allocation.estimate import Estimate
from apps.core import limits
from apps.core.text import DRILL
from apps.incidents.models.fields import CountsField
from apps.plans import Plan
from apps.regions.models import Hospital, Located, Region


@lru_cache(maxsize=64)
def _read_plan(text: str) -> Plan:
    return Plan.model_validate_json(text)


class IncidentQuerySet(models.QuerySet["Incident"]):
    def live(self) -> "IncidentQuerySet":
        return self.filter(ended_at=None)

    def going_on(self) -> "IncidentQuerySet":
        """The live ones, and those that have ended but whose last load is not in."""
        return self.filter(Q(ended_at=None) | Q(winds_down_until__isnull=False))


class Incident(Located):
    class Kind(models.TextChoices):
        TRAUMA = "trauma"
        MEDICAL = "medical"
        EXPOSURE = "exposure"

    class Status(models.TextChoices):
        REQUESTED = "requested"
        ACTIVE = "active"
        ENDED = "ended"

    region = models.ForeignKey(Region, models.PROTECT, related_name="incidents")
    name = models.CharField(max_length=limits.NAME_LENGTH)
    kind = models.CharField(max_length=10, choices=Kind)
    description = models.TextField(blank=True)
    contaminated = models.BooleanField(default=False)
    drill = models.BooleanField(default=False)
    place = models.CharField(max_length=300, blank=True)
    located = models.BooleanField(default=True)  # If not, the position is the control site's.
    started_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True)
    erased_at = models.DateTimeField(null=True)

    # As they were at activation: a change to the region does not change the rules midway.
    plan_json = models.TextField()
    timezone = models.CharField(max_length=64)
    chain = models.JSONField(default=list)  # In the order of asking, which the scene may change.
    primary = models.ForeignKey(Hospital, models.PROTECT, related_name="+")

    estimated = models.JSONField(default=dict)
    declared_level = models.PositiveSmallIntegerField(null=True)
    benchmarks = models.JSONField(default=dict)  # Name → when it was reached.
    travel = models.JSONField(default=dict)  # Hospital id → minutes that replace the estimate.
    list_mark = models.CharField(
        max_length=64, blank=True
    )  # The list that its candidates are from.
    uncovered = CountsField()  # As the record last said.
    # The scene's own count of who is still there, and how many had gone when it was given.
    counted_at = models.DateTimeField(null=True)
    counted = CountsField()
    gone_when_counted = CountsField()
    walk_ins_when_counted = models.PositiveIntegerField(default=0)

    control = models.ForeignKey(Hospital, models.PROTECT, null=True, related_name="+")
    asked = models.ForeignKey(Hospital, models.PROTECT, null=True, related_name="+")
    control_heard_at = models.DateTimeField(null=True)  # None once reported silent.
    nurse = models.CharField(max_length=limits.NAME_LENGTH, blank=True)
    physician = models.CharField(max_length=limits.NAME_LENGTH, blank=True)
    channel = models.CharField(max_length=limits.NAME_LENGTH, blank=True)
    scene_lead = models.CharField(max_length=limits.NAME_LENGTH, blank=True)
    call_back_at = models.DateTimeField(null=True)

    # Deadlines. Each is cleared or moved by the change that acts on it.
    accept_by = models.DateTimeField(null=True)
    cover_at = models.DateTimeField(null=True)
    progress_at = models.DateTimeField(null=True)
    quiet_at = models.DateTimeField(null=True)
    remind_at = models.DateTimeField(null=True)  # Of the call-back.
    winds_down_until = models.DateTimeField(null=True)  # Set while it has ended with loads out.
    links_until = models.DateTimeField(null=True)

    last_patient = models.PositiveIntegerField(default=0)
    last_seq = models.PositiveIntegerField(default=0)
    last_hash = models.CharField(max_length=64, blank=True)

    objects = IncidentQuerySet.as_manager()

    class Meta(Located.Meta):
        indexes = [
            models.Index(name="incident_live", fields=["region"], condition=Q(ended_at=None)),
            models.Index(
                name="incident_winding_down",
                fields=["winds_down_until"],
                condition=Q(winds_down_until__isnull=False),
            ),
            models.Index(
                name="incident_links_due",
                fields=["links_until"],
                condition=Q(links_until__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return self.marked(self.name)

    def marked(self, text: str) -> str:
        return DRILL + text if self.drill else text

    @property
    def status(self) -> "Incident.Status":
        if self.ended_at:
            return self.Status.ENDED
        return self.Status.ACTIVE if self.control_id else self.Status.REQUESTED

    @property
    def is_over(self) -> bool:
        """It has ended, and its last load is in."""
        return self.ended_at is not None and self.winds_down_until is None

    @property
    def plan(self) -> Plan:
        return _read_plan(self.plan_json)

    @property
    def estimate(self) -> Estimate:
        return Estimate(**self.estimated)

    @cached_property
    def beyond_the_estimate(self) -> int | None:
        """How many patients are on record, once that is more than was estimated."""
        total = self.estimate.total
        entered = (
            self.patients.exclude(status="withdrawn").count() if self.last_patient > total else 0
        )
        return entered if entered > total else None

    @property
    def level(self) -> int | None:
        return self.declared_level or self.plan.level_for(self.estimate.total)

    @property
    def situation(self) -> Situation:
        return Situation(
            plan=self.plan,
            trauma=self.kind == self.Kind.TRAUMA,
            has_control=self.control_id is not None,
            primary=self.primary_id,
            contaminated=self.contaminated,
        )

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    def clock_time(self, moment: datetime) -> str:
        """With its zone, since one hour comes twice each autumn."""
        return f"{moment.astimezone(self.zone):%H:%M %Z}"
