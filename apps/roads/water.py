"""Whether a straight line crosses open water. It is a hint: the atlas knows of no bridges."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from math import floor

import numpy as np
import shapely
from shapely import Geometry

from apps.core.geography import Position
from apps.roads import atlas
from apps.roads.box import Box

OPEN_WATER_MILES = 0.5
SMALL_LAKE = 0.001  # In square degrees: 3 or 4 square miles, which are soon driven around.
TILE_DEGREES = 2
SHORE_DEGREES = 0.008  # The atlas's shores are out by up to half a mile.


def crossings(origin: Position, targets: Sequence[Position]) -> list[bool]:
    """For each target, whether the line to it has half a mile of water in one stretch."""
    start = (origin.longitude, origin.latitude)
    lines = np.array([shapely.LineString([start, (to.longitude, to.latitude)]) for to in targets])
    stretches: list[list[Geometry]] = [[] for _ in targets]
    for tile in _tiles(Box.holding([origin, *targets])):
        near = np.flatnonzero(shapely.intersects(shapely.box(*tile), lines))
        for index in near[shapely.intersects(_open_water(tile), lines[near])] if len(near) else ():
            wet = shapely.intersection(_open_water(tile), lines[index])
            stretches[index].extend(each for each in shapely.get_parts(wet) if each.length)
    return [
        _longest(wet) * origin.miles_to(target) > OPEN_WATER_MILES * line.length
        for wet, line, target in zip(stretches, lines, targets, strict=True)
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
def _open_water(tile: Box) -> Geometry:
    sea, lakes = atlas.waters(tile, atlas.Detail.HIGH)
    return shapely.union_all([sea, *(lake for lake in lakes if shapely.area(lake) > SMALL_LAKE)])
