from datetime import datetime, timedelta

from django.db import models
from django.db.models import Q

from apps.allocation import Basis, Casualty
from apps.core import limits
from apps.core.care import Mode, Need
from apps.core.counts import Counts, Triage
from apps.core.refusals import Conflict
from apps.incidents.models.incident import Incident
from apps.incidents.models.sheet import Surge
from apps.regions.models import Hospital


class LoadQuerySet(models.QuerySet["Load"]):
    def under_way(self) -> "LoadQuerySet":
        return self.filter(status__in=[Load.Status.ASSIGNED, Load.Status.DEPARTED])

    def in_full(self) -> "LoadQuerySet":
        patients = models.Prefetch("patients", Patient.objects.select_related("surge"))
        loads = self.select_related("destination", "incident")
        return loads.prefetch_related(patients, "patients__incident")


class Load(models.Model):
    """One vehicle and its patients, going to one hospital."""

    class Status(models.TextChoices):
        UNPLACED = "unplaced"
        ASSIGNED = "assigned"
        DEPARTED = "departed"
        ARRIVED = "arrived"
        CANCELED = "canceled"

    NEXT = {
        Status.UNPLACED: {Status.ASSIGNED, Status.CANCELED},
        Status.ASSIGNED: {Status.DEPARTED, Status.ARRIVED, Status.CANCELED},
        Status.DEPARTED: {Status.ARRIVED, Status.CANCELED},
    }

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="loads")
    unit = models.CharField(max_length=limits.NAME_LENGTH)
    mode = models.CharField(max_length=3, choices=[(m.value, m.value) for m in Mode])
    corridor = models.CharField(max_length=limits.NAME_LENGTH, blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.UNPLACED)

    destination = models.ForeignKey(Hospital, models.PROTECT, null=True, related_name="loads")
    eta_minutes = models.PositiveSmallIntegerField(null=True)
    basis = models.CharField(max_length=10, choices=[(b.value, b.value) for b in Basis])
    over_tally = models.BooleanField(default=False)
    reasons = models.JSONField(default=list)
    warnings = models.JSONField(default=list)

    assigned_at = models.DateTimeField()
    diverted_at = models.DateTimeField(null=True)
    departed_at = models.DateTimeField(null=True)
    arrived_at = models.DateTimeField(null=True)
    entered_afterward = models.BooleanField(default=False)
    late_at = models.DateTimeField(null=True)
    late = models.BooleanField(default=False)

    objects = LoadQuerySet.as_manager()

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="a_moving_load_has_a_destination",
                condition=Q(destination__isnull=False) | Q(status__in=["unplaced", "canceled"]),
            )
        ]
        indexes = [
            models.Index(name="load_due", fields=["late_at"], condition=Q(late_at__isnull=False))
        ]

    def __str__(self) -> str:
        return self.unit

    def move_to(self, status: "Load.Status") -> None:
        if status not in self.NEXT.get(Load.Status(self.status), ()):
            raise Conflict(f"{self.unit} cannot be marked {status}: it is {self.status}.")
        self.status = status

    @property
    def is_under_way(self) -> bool:
        return self.status in {Load.Status.ASSIGNED, Load.Status.DEPARTED}

    @property
    def counts(self) -> Counts:
        return Counts.of(patient.triage for patient in self.patients.all())

    @property
    def due_at(self) -> datetime | None:
        if self.eta_minutes is None:
            return None
        start = max(filter(None, [self.departed_at or self.assigned_at, self.diverted_at]))
        return start + timedelta(minutes=self.eta_minutes)

    @property
    def why(self) -> str:
        text = "; ".join(self.reasons)
        return f"{text[0].upper()}{text[1:]}." if text else ""

    @property
    def spoken(self) -> str:
        if self.destination is None:
            return f"No hospital can take {self.unit}."
        return f"{self.unit} to {self.destination}, {self.eta_minutes} min. {self.why}".strip()


class PatientQuerySet(models.QuerySet["Patient"]):
    def current(self) -> "PatientQuerySet":
        return self.exclude(status=Patient.Status.WITHDRAWN)


class Patient(models.Model):
    class Status(models.TextChoices):
        TRANSPORTED = "transported"
        WALK_IN = "walk_in", "Walk-in"
        RELEASED = "released", "Released at the scene"
        DEAD = "dead", "Dead at the scene"
        WITHDRAWN = "withdrawn"  # Their load was canceled, or they were entered by mistake.

    class Disposition(models.TextChoices):
        TREATING = "treating", "In treatment"
        SURGERY = "surgery"
        ADMITTED = "admitted"
        TRANSFERRED = "transferred"
        DISCHARGED = "discharged"
        DIED = "died"

    class Sex(models.TextChoices):
        FEMALE = "F"
        MALE = "M"
        OTHER = "X"

    # What could identify a person, and what is left of each after erasure.
    DETAILS = {"tag": "", "name": "", "age": None, "sex": "", "injuries": "", "weak_pulse": False}

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="patients")
    number = models.PositiveIntegerField()
    status = models.CharField(max_length=12, choices=Status)
    triage = models.CharField(max_length=6, choices=[(t.value, t.value) for t in Triage])
    entered_at = models.DateTimeField()
    load = models.ForeignKey(Load, models.PROTECT, null=True, related_name="patients")
    surge = models.ForeignKey(Surge, models.PROTECT, null=True, related_name="patients")

    needs = models.JSONField(default=list, blank=True)
    backboard = models.BooleanField(default=False)
    deconned = models.BooleanField(default=False)
    disposition = models.CharField(max_length=12, choices=Disposition, blank=True)

    tag = models.CharField(max_length=limits.TAG_LENGTH, blank=True)
    name = models.CharField(max_length=limits.NAME_LENGTH, blank=True)
    age = models.PositiveSmallIntegerField(null=True, blank=True)
    sex = models.CharField(max_length=1, choices=Sex, blank=True)
    injuries = models.TextField(blank=True)
    weak_pulse = models.BooleanField("weak pulse, or systolic under 90", default=False)
    duplicate_tag = models.BooleanField(default=False)

    objects = PatientQuerySet.as_manager()

    class Meta:
        ordering = ["number", "pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_patient_a_number",
                fields=["incident", "number"],
                condition=~Q(status="withdrawn"),
            )
        ]
        indexes = [models.Index(fields=["incident", "tag"])]

    def __str__(self) -> str:
        return f"Patient {self.number}"

    @property
    def hospital(self) -> Hospital | None:
        return self.surge.hospital if self.surge else None

    def as_casualty(self, incident: Incident) -> Casualty:
        needs = {Need(need) for need in self.needs}
        if self.age is not None and self.age < incident.plan.destinations.child_under:
            needs.add(Need.PEDIATRIC)
        return Casualty(
            triage=Triage(self.triage),
            needs=frozenset(needs),
            contaminated=incident.contaminated and not self.deconned,
        )
