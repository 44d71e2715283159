"""The ground in a frame, as SVG paths: from the extract where it reaches, or else the atlas."""

from collections import defaultdict
from functools import lru_cache

import numpy as np
import shapely
from shapely import Geometry

from apps.roads import atlas
from apps.roads.maps.frame import Frame
from apps.roads.maps.layers import LAYERS, Source
from apps.roads.maps.sea import sea_within
from apps.roads.streets import store
from apps.roads.streets.store import Layer

BLEED = 1.02  # So that the line around the water is not drawn along the frame.
CLOSE_MILES, MIDDLING_MILES, COUNTY_MILES = 25, 150, 500
RIVER_MILES = 40  # Any closer, the atlas would run a river through the wrong streets.
LEAST_PIXELS = 0.4


@lru_cache(maxsize=32)
def paths(frame: Frame, source: Source | None) -> dict[str, str]:
    box = frame.box.grown((frame.box.north - frame.box.south) * (BLEED - 1))
    detail = atlas.Detail((frame.miles < MIDDLING_MILES) + (frame.miles < CLOSE_MILES))
    sea, lakes = atlas.waters(box, detail)
    water = shapely.union_all([sea, *lakes])
    found: defaultdict[int, list[Geometry]] = defaultdict(list)
    if source and (window := source.box.overlap(box)):
        with store.opened(source.folder) as streets:
            for feature in store.features(streets, box, miles=frame.miles):
                found[feature.layer].append(shapely.from_wkb(feature.shape))
            knows_coasts = store.has_coast(streets)
            is_ashore = store.has_roads(streets, window)
        finer = sea_within(window, found[Layer.COAST])
        if finer is None and is_ashore and knows_coasts and frame.miles < store.WIDEST_COAST_MILES:
            finer = shapely.Polygon()
        if finer is not None:
            water = shapely.union(shapely.difference(water, shapely.box(*window)), finer)
        inland = [atlas.repaired(shapely.clip_by_rect(each, *box)) for each in found[Layer.WATER]]
        water = shapely.union_all([water, *inland])

    def lines(layer: Layer) -> Geometry:
        merged = shapely.line_merge(shapely.GeometryCollection(found[layer]))
        return shapely.clip_by_rect(merged, *box)

    rivers = lines(Layer.RIVER)
    if frame.miles > RIVER_MILES and not (found[Layer.RIVER] or found[Layer.WATER]):
        rivers = atlas.rivers(box, detail)
    shapes = [
        water,
        shapely.difference(rivers, water),
        atlas.county_lines(box) if frame.miles < COUNTY_MILES else shapely.Polygon(),
        *map(lines, (Layer.FERRY, Layer.STREET, Layer.MAIN_ROAD, Layer.HIGHWAY)),
    ]
    return {name: _path(frame, shape) for name, shape in zip(LAYERS, shapes, strict=True)}


def on_frame(frame: Frame, shape: Geometry) -> Geometry:
    box = frame.box
    return shapely.transform(shape, lambda points: (points - (box.west, box.north)) * frame.stretch)


def _path(frame: Frame, shape: Geometry) -> str:
    drawn = shapely.simplify(on_frame(frame, shape), LEAST_PIXELS, preserve_topology=False)
    strokes = []
    for part in shapely.get_parts(shapely.get_parts(drawn)):
        is_area = isinstance(part, shapely.Polygon)
        for line in shapely.get_rings(part) if is_area else [part]:
            points = shapely.get_coordinates(line).round(1)
            if len(points) > 1:
                steps = " ".join(f"{x:g} {y:g}" for x, y in np.diff(points, axis=0).round(1))
                strokes.append(f"M{points[0][0]:g} {points[0][1]:g}l{steps}{'z' * is_area}")
    return "".join(strokes).replace(" -", "-")
