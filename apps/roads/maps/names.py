"""The names that a frame could show, the most useful first."""

from dataclasses import replace
from functools import lru_cache
from math import atan2, degrees

import shapely

from apps.core.geography import Position
from apps.regions.lists.names import name_key
from apps.regions.towns import towns_within
from apps.roads.maps.frame import Frame, Point
from apps.roads.maps.ground import on_frame
from apps.roads.maps.layers import Source
from apps.roads.maps.lettering import Label
from apps.roads.streets import store
from apps.roads.streets.store import Feature, Layer
from apps.roads.streets.words import shortened

MOST_TOWNS, MOST_ROADS = 120, 250
# Each kind of road is named once a mile of it is this long on the map.
NAMED_FROM = {Layer.HIGHWAY: 12, Layer.FERRY: 60, Layer.MAIN_ROAD: 100, Layer.STREET: 350}
CITY_ZIP_CODES = 10
TOWNS_UNTIL = 250


@lru_cache(maxsize=64)
def names(frame: Frame, source: Source | None) -> list[Label]:
    box, mile = frame.box, frame.width / frame.miles
    found: list[Feature] = []
    if source:
        with store.opened(source.folder) as streets:
            layers = [Layer.TOWN, *(layer for layer, least in NAMED_FROM.items() if mile >= least)]
            found = store.features(streets, box, miles=frame.miles, layers=layers)
    mapped = sorted((each for each in found if each.layer == Layer.TOWN), key=lambda f: -f.miles)
    exact = {name_key(each.label): _town(frame, each) for each in reversed(mapped)}
    listed = towns_within(Position(box.south, box.west), Position(box.north, box.east))
    listed.sort(key=lambda town: -town.size)
    if found and mile > TOWNS_UNTIL:  # A ZIP code's middle means little among streets.
        listed = []
    towns = [
        replace(
            exact.pop(town.key, Label(town.name, frame.point(town.position), "town")),
            kind="city" if town.size >= CITY_ZIP_CODES else "town",
        )
        for town in listed
    ]
    towns += reversed(exact.values())
    return towns[:MOST_TOWNS] + _roads(frame, [f for f in found if f.layer != Layer.TOWN])


def _town(frame: Frame, town: Feature) -> Label:
    east, north = shapely.get_coordinates(shapely.from_wkb(town.shape))[0]
    return Label(town.label, frame.point(Position(north, east)), "town")


def _roads(frame: Frame, roads: list[Feature]) -> list[Label]:
    by_name: dict[str, list[Feature]] = {}
    for road in sorted(roads, key=lambda road: (road.layer, -road.miles)):
        if road.label:
            by_name.setdefault(road.label, []).append(road)
    labels = []
    for name, ways in list(by_name.items())[:MOST_ROADS]:
        whole = shapely.line_merge(
            shapely.GeometryCollection([*shapely.from_wkb([way.shape for way in ways])])
        )
        seen = shapely.clip_by_rect(on_frame(frame, whole), 0, 0, frame.width, frame.height)
        line = max(shapely.get_parts(seen), key=shapely.length, default=None)
        half = Label(shortened(name), Point(0, 0), "road").length / 2
        if not line or line.length <= half:
            continue
        for share in (0.5, 0.25, 0.75):
            along = line.length * share
            start, end = (line.interpolate(max(0, along + by)) for by in (-half, half))
            angle = (degrees(atan2(end.y - start.y, end.x - start.x)) + 90) % 180 - 90
            middle = line.interpolate(along)
            labels.append(Label(shortened(name), Point(middle.x, middle.y), "road", round(angle)))
    return labels
