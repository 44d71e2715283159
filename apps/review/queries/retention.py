"""When an incident's patient details are due to be erased."""

from contextlib import suppress
from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef, Q

from apps.core import clock
from apps.incidents.events import DetailsViewed
from apps.incidents.models import Event, Incident
from apps.incidents.models.incident import IncidentQuerySet
from apps.regions.models import Region
from apps.review.events import DetailsErased


def due_for_erasure() -> list[tuple[Incident, int]]:
    """Incidents that have outlived their region's retention period, each with that period."""
    periods = Region.objects.values_list("pk", "retention_days")
    return [
        (incident, days)
        for region, days in periods
        if days is not None
        for incident in kept_past(days).filter(region=region).order_by("pk")
    ]


def erased_on(incident: Incident) -> datetime | None:
    """When its retention period runs out, if its region has one."""
    days = incident.region.retention_days
    if days is None or incident.ended_at is None:
        return None
    with suppress(OverflowError):
        return incident.ended_at + timedelta(days=days)
    return None


def kept_past(days: int) -> IncidentQuerySet:
    now = clock.now()
    cutoff = now - timedelta(days=min(days, now.toordinal() - 2))  # The calendar has a first day.
    # What is entered after an erasure, such as a late critique, gets a period of its own.
    added_since = Event.objects.filter(
        incident=OuterRef("pk"), at__gte=OuterRef("erased_at"), at__lte=cutoff
    ).exclude(kind__in=[DetailsErased.kind, DetailsViewed.kind])
    return Incident.objects.filter(Q(erased_at=None) | Exists(added_since), ended_at__lte=cutoff)
