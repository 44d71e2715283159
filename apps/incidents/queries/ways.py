"""Which hospitals are in reach of a place, and how far off each is."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from django.db.models import Count, Q, QuerySet, Sum

from apps.allocation import Minutes, Timing
from apps.allocation.sheet import Between, miles_within
from apps.core.baked import baked
from apps.core.care import CENTER_CODES, TRAUMA_CENTER_LEVELS
from apps.core.geography import Position
from apps.incidents.models import Candidate, Incident
from apps.regions.models import Hospital

PRESUMED = Q(trauma_code__in=list(CENTER_CODES))
# Care that is worth passing a nearer hospital for.
SPECIAL = Q(trauma_level__in=TRAUMA_CENTER_LEVELS) | PRESUMED | Q(burn=True) | Q(pediatric=True)
SPECIAL |= Q(children_only=True) | Q(obstetric=True) | Q(neuro=True)
OTHER_HELIPADS = 10


class Way(NamedTuple):
    miles: float
    minutes: Minutes


def estimated_way(incident: Incident, start: Position, end: Position) -> Way:
    miles = start.miles_to(end)
    return Way(round(miles, 2), Minutes.estimated(miles, incident.plan.travel))


def between_hospitals(incident: Incident) -> Between:
    """Estimates. It reads a hospital only once it is asked about it."""
    read: dict[str, Hospital] = {}

    def minutes(start: str, end: str) -> Minutes:
        read.update(Hospital.objects.in_bulk({start, end} - read.keys()))
        return estimated_way(incident, read[start].position, read[end].position).minutes

    return minutes


def ways_from(incident: Incident, start: Position) -> dict[str, Way]:
    """Estimates: to every hospital that a road may reach in time, and to those worth a flight."""
    limit, travel = incident.plan.poll.limit_minutes, incident.plan.travel

    def ways(found: Iterable[tuple[str, float, float]]) -> dict[str, Way]:
        return {pk: estimated_way(incident, start, Position(*where)) for pk, *where in found}

    places = Hospital.objects.values_list("pk", "latitude", "longitude")
    by_road = Hospital.objects.around(start, miles=miles_within(limit, travel))
    by_air = Hospital.objects.around(start, miles=limit / 60 * travel.air_mph)
    pads = places.filter(pk__in=by_air, helipad=True, receives=True)
    others = sorted(ways(pads.exclude(SPECIAL)).items(), key=lambda each: each[1].miles)
    flown = ways(pads.filter(SPECIAL)) | dict(others[:OTHER_HELIPADS])
    named = Q(pk__in=list(incident.travel)) | Q(pk__in=incident.entries.values("hospital"))
    return {pk: way for pk, way in flown.items() if way.minutes.air <= limit} | ways(
        places.filter(Q(pk__in=by_road) | named)
    )


def ways_of(incident: Incident, *, only: str | None = None) -> dict[str, Way]:
    """From the scene, as they were stored. Control's corrections are not in them."""
    if not incident.list_mark:  # It began under format 1, and the clock has yet to come to it.
        return ways_from(incident, incident.position)
    return {
        pk: Way(miles, Minutes(ground, air, Timing(source), over_water, ferry))
        for pk, miles, ground, air, source, over_water, ferry in _stored(incident.pk, only)
    }


@baked
def _stored(incident: int, only: str | None) -> QuerySet[Candidate, Any]:
    stored = Candidate.objects.filter(incident=incident)
    if only is not None:
        stored = stored.filter(hospital=only)
    return stored.values_list("hospital", "miles", "ground", "air", "source", "over_water", "ferry")


def corrected(incident: Incident, hospital_id: str, minutes: Minutes) -> Minutes:
    said = incident.travel.get(hospital_id, {})
    if "ground" in said:
        minutes = Minutes(said["ground"], minutes.air, Timing.CORRECTED)
    return replace(minutes, air=said["air"]) if "air" in said else minutes


def list_mark() -> str:
    """It changes whenever the list does in a way that bears on a destination."""
    flags = ("receives", "helipad", "burn", "pediatric", "children_only", "obstetric", "neuro")
    kinds = [Q(**{flag: True}) for flag in (*flags, "decon")]
    kinds += [Q(trauma_level=level) for level in TRAUMA_CENTER_LEVELS] + [PRESUMED]
    sums = Hospital.objects.aggregate(
        Count("pk"),
        Sum("latitude"),
        Sum("longitude"),
        **{f"kind{n}": Sum("latitude", filter=kind) for n, kind in enumerate(kinds)},
    )
    figures = " ".join(f"{each or 0:.4f}" for each in sums.values())
    return hashlib.sha256(figures.encode()).hexdigest()
