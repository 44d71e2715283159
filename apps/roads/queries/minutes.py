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
    over_water = {pk for pk, is_wet in zip(estimates, wet, strict=True) if is_wet}
    by_road = {
        pk: _by_road(route, estimates[pk], travel)
        for pk, route in routes.items()
        if route.is_known and route.position == ends.get(pk)
    }
    delay = _ferry_delay({pk: by_road[pk] for pk in over_water & by_road.keys()}, estimates)
    found = {}
    for pk, estimate in estimates.items():
        known = [by_road[pk]] if pk in by_road else []
        if crossed := [area for area, holds in bounds if holds(start) != holds(ends[pk])]:
            known.append(_across(crossed, estimate))
        if pk in over_water and not known:
            known.append(replace(estimate, ground=(estimate.ground or 0) + delay, over_water=True))
        found[pk] = max(known, key=_slowness, default=estimate)
    return found


def routes_from(incident: int, origin_id: str | None = None) -> dict[str, Route]:
    stored = Route.objects.filter(survey__incident=incident, survey__origin=origin_id)
    return {route.hospital_id: route for route in stored.defer("line")}


def _by_road(route: Route, estimate: Minutes, travel: Travel) -> Minutes:
    ground = None
    if route.seconds is not None:
        ground = round(travel.ground_start_minutes + route.seconds / 60)
    return Minutes(ground, estimate.air, Timing.ROAD, ferry=route.ferry)


def _ferry_delay(over_water: Mapping[str, Minutes], estimates: Mapping[str, Minutes]) -> int:
    """If every known way over the water is a ferry, one beyond the extract can be no quicker."""
    open_ways = {pk: way for pk, way in over_water.items() if way.ground is not None}
    if not open_ways or not all(way.ferry for way in open_ways.values()):
        return 0
    return max(0, min((w.ground or 0) - (estimates[pk].ground or 0) for pk, w in open_ways.items()))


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
