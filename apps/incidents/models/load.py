from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import lru_cache

from django.db import models
from django.db.models import Q

from apps.allocation import Basis, Casualty
from apps.allocation.load import InShock
from apps.core import limits
from apps.core.care import Mode, Need
from apps.core.counts import Counts, Triage
from apps.core.refusals import Conflict
from apps.incidents.models.fields import CountsField
from apps.incidents.models.incident import Incident
from apps.incidents.models.sheet import Surge
from apps.regions.models import Hospital

FAR_MINUTES = 45
ADULT_AT = 18


class LoadQuerySet(models.QuerySet["Load"]):
    def under_way(self) -> "LoadQuerySet":
        return self.filter(status__in=[Load.Status.ASSIGNED, Load.Status.DEPARTED])

    def open(self) -> "LoadQuerySet":
        """Those that have yet to arrive, with a destination or without."""
        return self.filter(status__in=Load.OPEN)

    def in_full(self) -> "LoadQuerySet":
        patients = models.Prefetch("patients", Patient.objects.select_related("surge"))
        loads = self.select_related("destination", "origin", "incident")
        return loads.prefetch_related(patients, "patients__incident")


class Load(models.Model):
    """One vehicle and its patients, going to one hospital."""

    class Status(models.TextChoices):
        UNPLACED = "unplaced"
        ASSIGNED = "assigned"
        DEPARTED = "departed"
        ARRIVED = "arrived"
        CANCELED = "canceled"

    OPEN = (Status.UNPLACED, Status.ASSIGNED, Status.DEPARTED)
    AT_THE_SCENE = (Status.UNPLACED, Status.ASSIGNED)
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
    requested = models.CharField(max_length=64, blank=True)
    asked_as = models.CharField(max_length=64, blank=True)  # A digest, to know a repeat by.
    eta_minutes = models.PositiveSmallIntegerField(null=True)
    promised_minutes = models.PositiveSmallIntegerField(null=True)  # When it was chosen.
    own_minutes = models.BooleanField(default=False)  # The crew's word, which no estimate replaces.
    basis = models.CharField(max_length=10, choices=[(b.value, b.value) for b in Basis])
    over_tally = models.BooleanField(default=False)
    reasons = models.JSONField(default=list)
    warnings = models.JSONField(default=list)

    # For a later stop of a split bus: its first.
    bus = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)

    # For a transfer: where it leaves from, and the places there that its leaving did not open.
    origin = models.ForeignKey(Hospital, models.PROTECT, null=True, related_name="transfers")
    unopened = CountsField()
    origin_round = models.PositiveIntegerField(default=0)
    passed_on = models.JSONField(default=list)  # Ids of its patients who are on another load now.
    earlier = models.JSONField(default=dict)  # Patient id → their load, place and state before.

    assigned_at = models.DateTimeField()
    diverted_at = models.DateTimeField(null=True)
    # Each hospital that it was turned from on the way, with the share of that way that it had gone.
    driven = models.JSONField(default=list)
    departed_at = models.DateTimeField(null=True)
    arrived_at = models.DateTimeField(null=True)
    # If its hospital had not heard of it, how many tallies it had given when this arrived.
    unheard_in = models.PositiveIntegerField(null=True)
    entered_afterward = models.BooleanField(default=False)
    late_at = models.DateTimeField(null=True)
    late = models.BooleanField(default=False)

    objects = LoadQuerySet.as_manager()

    aboard_as_read: "list[Patient] | None" = None  # Set by a reader that has its patients at hand.
    aboard_as_sent: "list[Patient] | None" = None  # Left by sending, for its answer alone.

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
    def is_open(self) -> bool:
        return self.status in self.OPEN

    @property
    def bound(self) -> str:
        """The id of the hospital that it goes or went to, or nothing once it is canceled."""
        return "" if self.status == Load.Status.CANCELED else self.destination_id or ""

    @property
    def may_be_canceled(self) -> bool:
        """One from paper may be, though it has arrived: it may have been entered twice."""
        return self.is_open or (self.entered_afterward and self.status == Load.Status.ARRIVED)

    @property
    def counts(self) -> Counts:
        return Counts.of(patient.triage for patient in self.aboard)

    @property
    def aboard(self) -> list["Patient"]:
        """Its patients, also those whom a transfer has taken on since, or was to have taken."""
        here = self.aboard_as_read or list(self.patients.all())
        if not self.passed_on:
            return here
        others = Patient.objects.filter(pk__in=self.passed_on).exclude(load=self)
        return sorted([*here, *others.select_related("surge")], key=lambda each: each.number)

    @property
    def due_at(self) -> datetime | None:
        return due_time(self)

    @property
    def timed_from(self) -> datetime:
        return _start(self)

    @property
    def why(self) -> str:
        text = "; ".join(self.reasons)
        return f"{text[0].upper()}{text[1:]}." if text else ""

    @property
    def route(self) -> str:
        if self.destination is None:
            return f"No hospital can take {self.unit}."
        return (
            f"{self.unit} to {self.destination.spoken_name}{self.in_town}, {self.eta_minutes} min."
        )

    @property
    def in_town(self) -> str:
        """A crew knows the hospitals near it, but many far ones are "University" or "Mercy"."""
        is_far = self.mode == Mode.AIR or (self.eta_minutes or 0) >= FAR_MINUTES
        return self.destination.in_town if self.destination and is_far else ""

    @property
    def spoken(self) -> str:
        return f"{self.route} {self.why if self.destination_id else ''}".strip()

    def with_warnings(self, news: str = "") -> str:
        """A line each. Whoever is told where it goes is also told what is wrong with that."""
        return "\n".join([news or self.spoken, *self.warnings])


def due_time(load: Load) -> datetime | None:
    return None if load.eta_minutes is None else _start(load) + timedelta(minutes=load.eta_minutes)


def _start(load: Load) -> datetime:
    return max(filter(None, [load.departed_at or load.assigned_at, load.diverted_at]))


class PatientQuerySet(models.QuerySet["Patient"]):
    def current(self) -> "PatientQuerySet":
        return self.exclude(status=Patient.Status.WITHDRAWN)

    def at_a_hospital(self) -> "PatientQuerySet":
        return self.filter(Q(load=None) | Q(load__status=Load.Status.ARRIVED), surge__isnull=False)

    def movable(self) -> "PatientQuerySet":
        """Those whom a transfer could take."""
        gone = [Patient.Disposition.DISCHARGED, Patient.Disposition.DIED]
        return self.at_a_hospital().exclude(Q(triage=Triage.BLACK) | Q(disposition__in=gone))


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

    WAITING = ("", Disposition.TREATING)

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
    first_triage = models.CharField(max_length=6, blank=True)  # As the scene's estimate had them.
    placed_as = models.CharField(max_length=6, blank=True)  # The color of the place that they hold.
    known_in = models.PositiveIntegerField(default=0)  # The hospital's tally that allowed for them.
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
    do_not_disclose = models.BooleanField(default=False)
    to_move = models.BooleanField(default=False)  # Their hospital asks for a transfer.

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
    def is_waiting(self) -> bool:
        """Their hospital has not said that they have left its emergency department."""
        return self.disposition in self.WAITING

    @property
    def hospital(self) -> Hospital | None:
        return self.surge.hospital if self.surge else None

    @property
    def is_known(self) -> bool:
        """Whether their hospital's tally already allowed for them."""
        return self.surge is not None and 0 < self.known_in == self.surge.round

    @property
    def is_at_hospital(self) -> bool:
        return self.surge_id is not None and (self.load is None or bool(self.load.arrived_at))

    def as_casualty(self, incident: Incident) -> Casualty:
        return casualty(incident, self.triage, self.needs, self.age, self.deconned, self.weak_pulse)


def casualty(
    incident: Incident,
    triage: str,
    needs: Iterable[str],
    age: int | None,
    deconned: bool,
    weak_pulse: bool,
) -> Casualty:
    is_child = age is not None and age < incident.plan.destinations.child_under
    said = (*needs, Need.PEDIATRIC) if is_child else tuple(needs)
    return _casualty(triage, said, incident.contaminated and not deconned, weak_pulse)


@lru_cache(maxsize=256)
def _casualty(
    triage: str, needs: tuple[str, ...], contaminated: bool, weak_pulse: bool
) -> Casualty:
    kind = InShock if weak_pulse else Casualty
    return kind(Triage(triage), frozenset(map(Need, needs)), contaminated)
