"""Bettering the straight-line estimates with what is stored. Nothing here waits for the router."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import replace

from apps.allocation import Minutes, Timing
from apps.core.geography import Position
from apps.plans.schema import Travel
from apps.roads.models import Area, Route

logger = logging.getLogger(__name__)


def refined(
    estimates: Mapping[str, Minutes],
    *,
    start: Position,
    ends: Mapping[str, Position],
    routes: Mapping[str, Route],
    region_id: str,
    travel: Travel,
) -> dict[str, Minutes]:
    """Where both the router and the region have a word, the slower stands."""
    areas = list(Area.objects.filter(region=region_id))
    try:
        from apps.roads import water  # Too slow for the start-up path.

        wet = water.crossings(start, [ends[pk] for pk in estimates])
        bounds = [(area, _holding(area)) for area in areas]
    except Exception:  # No activation fails for want of a hint.
        logger.exception("The atlas could not be read")
        wet, bounds = [False] * len(estimates), [(a, _holding(a)) for a in areas if a.miles]
    found = {}
    for (pk, estimate), over_water in zip(estimates.items(), wet, strict=True):
        known = []
        if (route := routes.get(pk)) and route.is_known and route.position == ends[pk]:
            known.append(_by_road(route, estimate, travel))
        if crossed := [area for area, holds in bounds if holds(start) != holds(ends[pk])]:
            known.append(_across(crossed, estimate))
        found[pk] = max(known, key=_slowness, default=replace(estimate, over_water=over_water))
    return found


def routes_from(incident: int, origin_id: str | None = None) -> dict[str, Route]:
    stored = Route.objects.filter(survey__incident=incident, survey__origin=origin_id)
    return {route.hospital_id: route for route in stored.defer("line")}


def _by_road(route: Route, estimate: Minutes, travel: Travel) -> Minutes:
    ground = None
    if route.seconds is not None:
        ground = round(travel.ground_start_minutes + route.seconds / 60)
    return Minutes(ground, estimate.air, Timing.ROAD, ferry=route.ferry)


def _across(areas: list[Area], estimate: Minutes) -> Minutes:
    parts = [estimate.ground, *(area.extra_minutes for area in areas)]
    ground = None if None in parts else sum(filter(None, parts))
    ferry = ground is not None and any(area.ferry for area in areas)
    return Minutes(ground, estimate.air, Timing.CORRECTED, ferry=ferry)


def _slowness(minutes: Minutes) -> float:
    return float("inf") if minutes.ground is None else minutes.ground


def _holding(area: Area) -> Callable[[Position], bool]:
    if miles := area.miles:
        return lambda position: area.position.miles_to(position) <= miles
    from apps.roads import water

    island = water.island_at(area.position)
    return lambda position: island is not None and water.is_on(island, position)
