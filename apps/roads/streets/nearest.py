"""Which road a click on the map means."""

import sqlite3
from math import cos, radians
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from apps.core.geography import MILES_PER_DEGREE, Position
from apps.roads.box import Box
from apps.roads.streets import store

CLICK_MILES = 0.15
CARRIAGEWAYS_MILES = 0.05  # How far apart the two sides of a divided road may be.
MAIN_ROAD_MILES = 0.005  # A click that is about as near to a main road means that one.
END_MILES = 0.003


class Road(NamedTuple):
    name: str
    points: list[Position]  # One on each carriageway, the nearest to the click first.


def road_at(streets: sqlite3.Connection, click: Position) -> Road | None:
    found = store.features(
        streets, Box.around(click, CLICK_MILES + CARRIAGEWAYS_MILES), layers=store.ROADS
    )
    scale = (MILES_PER_DEGREE * cos(radians(click.latitude)), MILES_PER_DEGREE)
    roads = [
        (each, shapely.transform(shapely.from_wkb(each.shape), lambda points: points * scale))
        for each in found
    ]
    here = shapely.Point(click.longitude * scale[0], click.latitude * scale[1])
    roads.sort(key=lambda road: road[1].distance(here) + MAIN_ROAD_MILES * road[0].layer)
    if not roads or roads[0][1].distance(here) > CLICK_MILES:
        return None
    name = roads[0][0].label
    points = [_point_on(roads[0][1], here)]
    for feature, line in roads[1:]:
        is_beside = line.distance(points[0]) < CARRIAGEWAYS_MILES
        # Not the same road's next stretch, whose nearest point is its end.
        is_abreast = 0 < line.project(points[0]) < line.length
        if name and feature.label == name and is_beside and is_abreast:
            points.append(_point_on(line, points[0]))
    return Road(name, [Position(point.y / scale[1], point.x / scale[0]) for point in points])


def _point_on(line: BaseGeometry, near: shapely.Point) -> shapely.Point:
    """Clear of its ends, where it meets roads that are not meant."""
    margin = min(END_MILES, line.length / 2)
    return line.interpolate(min(max(line.project(near), margin), line.length - margin))
