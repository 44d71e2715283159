"""Whether a straight line crosses open water. It is a hint: the atlas knows of no bridges."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise, product
from math import cos, floor, radians

import numpy as np
import shapely
from shapely import Geometry

from apps.core.geography import Position
from apps.roads import atlas
from apps.roads.atlas import Detail
from apps.roads.box import Box

OPEN_WATER_MILES, DRY_MILES = 0.5, 0.15
BENDS = (0.15, -0.15, 0.3, -0.3)  # The sharpest makes a line a sixth longer.
NEAR_MILES = 20
SMALL_LAKE = 0.001  # In square degrees: 3 or 4 square miles, which are soon driven around.
TILE_DEGREES = 2
SHORE_DEGREES = 0.008  # The atlas's shores are out by up to half a mile.


def crossings(origin: Position, targets: Sequence[Position]) -> list[bool]:
    """For each target, whether the line to it has half a mile of water in one stretch.

    Water that a slight bend in the line avoids does not count: the estimate allows for bends.
    """
    return list(_crossings(origin, tuple(targets)))


@lru_cache(maxsize=64)
def _crossings(origin: Position, targets: tuple[Position, ...]) -> tuple[bool, ...]:
    near = {target for target in targets if origin.miles_to(target) < NEAR_MILES}
    wet = set()
    # Fine shores are slow to cross, and change nothing on a long line.
    for ends, detail in ((list(near), Detail.HIGH), (list({*targets} - near), Detail.INTERMEDIATE)):
        straight = _wet_miles([(origin, end) for end in ends], detail)
        wet |= {end for end, miles in zip(ends, straight, strict=True) if miles > OPEN_WATER_MILES}
    for bend in BENDS:
        ends = list(wet & near)
        bent = _wet_miles([(origin, _aside(origin, end, bend), end) for end in ends], Detail.HIGH)
        wet -= {end for end, miles in zip(ends, bent, strict=True) if miles < DRY_MILES}
    return tuple(target in wet for target in targets)


def _aside(start: Position, end: Position, share: float) -> Position:
    """Halfway along, and that share of the distance to one side."""
    north, east = end.latitude - start.latitude, end.longitude - start.longitude
    narrowing = max(0.01, cos(radians(start.latitude)))
    return Position(
        start.latitude + north / 2 + share * east * narrowing,
        start.longitude + east / 2 - share * north / narrowing,
    )


def _wet_miles(ways: Sequence[Sequence[Position]], detail: Detail) -> list[float]:
    """The longest stretch of water on each."""
    if not ways:
        return []
    lines = np.array([shapely.LineString([(p.longitude, p.latitude) for p in way]) for way in ways])
    stretches: list[list[Geometry]] = [[] for _ in ways]
    for tile in _tiles(Box(*shapely.total_bounds(lines))):
        for index in np.flatnonzero(shapely.intersects(shapely.box(*tile), lines)):
            water = _open_water(tile, detail)
            wet = shapely.intersection(water, lines[index])
            # An end that the atlas puts in the water is on a shore that it has drawn too far in.
            for end in shapely.get_point(lines[index], [0, -1]) if wet.length else ():
                if shapely.intersects(water, end):
                    wet = shapely.difference(wet, shapely.buffer(end, SHORE_DEGREES))
            stretches[index].extend(each for each in shapely.get_parts(wet) if each.length)
    return [
        _longest(wet) / line.length * sum(a.miles_to(b) for a, b in pairwise(way)) if wet else 0
        for wet, line, way in zip(stretches, lines, ways, strict=True)
    ]


def island_at(position: Position) -> Geometry | None:
    return atlas.land_at(position, within_degrees=SHORE_DEGREES)


def divides(one: Position, other: Position) -> bool:
    """Whether either is on an island that the other is not on, with open water between."""
    ends = ((island_at(one), other), (island_at(other), one))
    is_apart = any(island and not is_on(island, far) for island, far in ends)
    return is_apart and crossings(one, [other])[0]


def is_on(island: Geometry, position: Position) -> bool:
    point = shapely.Point(position.longitude, position.latitude)
    return bool(shapely.dwithin(island, point, SHORE_DEGREES))


def _longest(stretches: list[Geometry]) -> float:
    """One that spans two tiles comes in two pieces."""
    if len(stretches) > 1:
        stretches = list(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(stretches))))
    return float(max(shapely.length(stretches), default=0))


def _tiles(box: Box) -> list[Box]:
    def starts(least: float, most: float) -> range:
        return range(floor(least / TILE_DEGREES) * TILE_DEGREES, floor(most) + 1, TILE_DEGREES)

    corners = product(starts(box.west, box.east), starts(box.south, box.north))
    return [Box(west, south, west + TILE_DEGREES, south + TILE_DEGREES) for west, south in corners]


@lru_cache(maxsize=256)
def _open_water(tile: Box, detail: Detail) -> Geometry:
    sea, lakes = atlas.waters(tile, detail)
    return shapely.union_all([sea, *(lake for lake in lakes if shapely.area(lake) > SMALL_LAKE)])
