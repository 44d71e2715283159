"""Loads, with what a board shows beside them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from django.db.models import F, Q, QuerySet
from django.utils.functional import cached_property

from apps.allocation.troubles import Concern, Trouble
from apps.core import clock
from apps.core.baked import baked
from apps.core.counts import Counts
from apps.incidents.models import Incident, Load, Patient
from apps.incidents.models.load import LoadQuerySet
from apps.incidents.queries.concerns import concerns_of
from apps.incidents.queries.open_loads import OpenLoad
from apps.incidents.queries.sheet import Sheet
from apps.incidents.wording import about_patients, numbered
from apps.notifications import addresses
from apps.notifications.models import Kind, Notification

FINISHED_SHOWN = 10
FINISHED = (Load.Status.ARRIVED, Load.Status.CANCELED)
FLAGS = {
    Trouble.BARRED: "cannot go there",
    Trouble.NOT_GOING: "are all still going?",
    Trouble.DOUBTFUL: "may be turned away",
    Trouble.NO_DECON: "no decon",
    Trouble.DECON_UNLISTED: "decon not known",
    Trouble.NO_CENTER: "not a trauma center",
    Trouble.RED_ON_A_BUS: "needs an ambulance",
    Trouble.OVER_TALLY: "over tally",
    Trouble.NO_CARE: "lacks the care needed",
    Trouble.CARE_UNLISTED: "may lack the care needed",
    Trouble.LONG_DRIVE: "hours by road",
    Trouble.PASSES_A_CENTER: "far past a center",
    Trouble.LONGER: "much farther now",
}
JUST_ARRIVED = timedelta(minutes=10)


@dataclass(frozen=True)
class Trip:
    load: Load
    patients: list[Patient]
    acknowledged: bool
    troubles: Sequence[Trouble] = ()

    @cached_property
    def counts(self) -> Counts:
        return Counts.of(patient.triage for patient in self.patients)

    @property
    def is_finished(self) -> bool:
        return self.load.status in FINISHED

    @property
    def flags(self) -> list[str]:
        said = FLAGS.keys() - (
            {Trouble.CARE_UNLISTED} if Trouble.NO_CARE in self.troubles else set()
        )
        return list(dict.fromkeys(FLAGS[each] for each in self.troubles if each in said))

    @property
    def is_barred(self) -> bool:
        return Trouble.BARRED in self.troubles

    @cached_property
    def about_patients(self) -> str:
        return about_patients(self.load.incident, self.patients)

    @property
    def numbers(self) -> str:
        return numbered(self.patients)

    @property
    def backboards(self) -> int:
        return sum(patient.backboard for patient in self.patients)

    @property
    def needs_decon(self) -> bool:
        return self.load.incident.contaminated and not all(p.deconned for p in self.patients)


def on_board(sheet: Sheet, concerns: Sequence[Concern], *, most: int | None = None) -> list[Trip]:
    """The loads that are not finished, or the `most` pressing, and then the last few that are."""
    troubled = {concern.load for concern in concerns}

    def order(load: OpenLoad) -> tuple[bool, bool, int]:
        """Those that need her come first, and then the newest."""
        needs_her = load.id in troubled or load.late or load.keeps_reds_waiting
        return not needs_her, not (needs_her and load.counts.red), -load.id

    shown = [load.id for load in sorted(sheet.open_loads, key=order)[:most]]
    return _flagged(_trips_of([*shown, *_finished_lately(sheet.incident.pk)]), concerns)


def all_of(loads: LoadQuerySet) -> list[Trip]:
    return with_troubles(loads.order_by("assigned_at", "pk").values_list("pk", flat=True))


def with_troubles(load_ids: Iterable[int]) -> list[Trip]:
    """For a list beside the board. A load with no flag is taken to be well bound."""
    trips = _trips_of(load_ids)
    places = defaultdict(set)
    for trip in trips:
        if not trip.is_finished:
            places[trip.load.incident].add(trip.load.destination_id or "")
    found = [
        each for incident, at in places.items() for each in concerns_of(Sheet(incident), at=at)
    ]
    return _flagged(trips, found)


def coming_and_going(hospital_id: str) -> tuple[list[Trip], list[Trip]]:
    """What is coming, soonest first, also from incidents that have ended. And what is leaving."""
    trips = _trips_of(_open_at(hospital_id))
    coming = [trip for trip in trips if trip.load.destination_id == hospital_id]
    coming.sort(key=lambda trip: (trip.load.due_at, trip.load.pk))
    going = [trip.load.pk for trip in trips if trip.load.origin_id == hospital_id]
    return coming, with_troubles(going) if going else []


def just_arrived(hospital_id: str) -> list[Load]:
    """So that a tap on the wrong load can be undone."""
    return _arrived_since(hospital_id, clock.now() - JUST_ARRIVED)


def _flagged(trips: list[Trip], concerns: Iterable[Concern]) -> list[Trip]:
    troubles = defaultdict(list)
    for concern in concerns:
        troubles[concern.load].append(concern.trouble)
    return [replace(trip, troubles=troubles[trip.load.pk]) for trip in trips]


def _trips_of(load_ids: Iterable[int]) -> list[Trip]:
    ids = list(dict.fromkeys(load_ids))
    loads = {load.pk: load for load in _loads(ids)}
    incidents = {each.pk: each for each in _incidents({it.incident_id for it in loads.values()})}
    seen = {(load, inbox): at for load, inbox, at in _told_of(ids)}
    aboard = defaultdict(list)
    for patient in _patients(ids):
        aboard[patient.load_id].append(patient)

    def trip(load: Load) -> Trip:
        load.incident = incidents[load.incident_id]
        is_seen = bool(seen.get((load.pk, addresses.receiver(load.destination_id or ""))))
        patients = load.aboard if load.passed_on else aboard[load.pk]
        return Trip(load, patients, is_seen)

    return [trip(loads[pk]) for pk in ids]


@baked
def _finished_lately(incident: int) -> QuerySet[Load, int]:
    loads = Load.objects.filter(incident=incident).values_list("pk", flat=True).order_by("-pk")
    lately = loads.filter(status__in=FINISHED).order_by(
        F("arrived_at").desc(nulls_last=True), "-pk"
    )
    canceled = loads.filter(status=Load.Status.CANCELED)
    return loads.filter(Q(pk__in=lately[:FINISHED_SHOWN]) | Q(pk__in=canceled[:3]))


@baked
def _open_at(hospital: str) -> QuerySet[Load, int]:
    loads = Load.objects.open().filter(Q(destination=hospital) | Q(origin=hospital))
    return loads.order_by("pk").values_list("pk", flat=True)


@baked
def _arrived_since(hospital: str, since: datetime) -> QuerySet[Load]:
    here = Load.objects.filter(destination=hospital, status=Load.Status.ARRIVED)
    lately = here.filter(arrived_at__gt=since, incident__erased_at=None)
    return lately.order_by("-arrived_at", "-pk")[:3]


@baked
def _loads(ids: list[int]) -> QuerySet[Load]:
    return Load.objects.filter(pk__in=ids).select_related("destination", "origin")


@baked
def _incidents(ids: set[int]) -> QuerySet[Incident]:
    return Incident.objects.filter(pk__in=ids)


@baked
def _patients(loads: list[int]) -> QuerySet[Patient]:
    return Patient.objects.filter(load__in=loads)


@baked
def _told_of(loads: list[int]) -> QuerySet[Notification, Any]:
    """That they are coming, and any word that they are worse that has not been seen."""
    news = Q(kind=Kind.INBOUND) | Q(kind=Kind.MESSAGE, alarm=True, acknowledged_at=None)
    told = Notification.objects.filter(news, load__in=loads)
    return told.order_by("pk").values_list("load", "inbox", "acknowledged_at")
