"""The sea, from OpenStreetMap's coastlines. Water lies to the right of each."""

import numpy as np
import shapely
from shapely import Geometry

from apps.roads.box import Box

ASIDE_DEGREES = 1e-7


def sea_within(window: Box, coasts: list[Geometry]) -> Geometry | None:
    """None where no coast runs through the window."""
    edge = shapely.box(*window).exterior
    whole = shapely.line_merge(shapely.GeometryCollection(coasts), directed=True)
    lines = list(shapely.get_parts(shapely.clip_by_rect(whole, *window)))
    if not lines:
        return None
    # An extract cuts a coast short. Left so, it would let the sea in behind it.
    ends = shapely.get_parts(shapely.boundary(lines))
    seals = [_to_the_side(end, window) for end in ends]
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([edge, *lines, *seals])]))

    points, line = shapely.get_coordinates(lines, return_index=True)
    joined = line[:-1] == line[1:]
    steps, middles = np.diff(points, axis=0)[joined], ((points[:-1] + points[1:]) / 2)[joined]
    lengths = np.hypot(*steps.T)
    aside = steps[:, ::-1] * (1, -1) * ASIDE_DEGREES / np.maximum(lengths, 1e-12)[:, None]
    wetness = np.zeros(len(faces))
    for side in (1, -1):
        beside = shapely.STRtree(shapely.points(middles + side * aside))
        face, step = beside.query(faces, predicate="contains")
        np.add.at(wetness, face, side * lengths[step])
    return shapely.union_all(faces[wetness > 0])


def _to_the_side(end: shapely.Point, window: Box) -> Geometry:
    """From a loose end to just beyond the nearest side, so that the two are sure to cross."""
    return shapely.shortest_line(end, shapely.box(*window.grown(ASIDE_DEGREES)).exterior)
