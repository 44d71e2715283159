"""A map of the scene and of the hospitals that were asked, with how many each was sent."""

from typing import NamedTuple

from apps.allocation import Row
from apps.regions.models import Hospital
from apps.review.report.figures import Figures
from apps.roads.maps.frame import Frame, Point
from apps.roads.maps.lettering import Label, spread
from apps.roads.queries.maps import BaseMap, base_map

WIDTH, HEIGHT, MARGIN, APART = 760, 420, 36, 19


class Site(NamedTuple):
    row: Row
    marker: Point
    way: list[Point]
    is_by_road: bool


class Destinations(NamedTuple):
    base: BaseMap
    scene: Point
    sites: list[Site]


def draw(figures: Figures) -> Destinations:
    incident = figures.incident
    rows = sorted((each.row for each in figures.receivers), key=lambda row: -row.sent.total)
    hospitals = Hospital.objects.in_bulk([row.id for row in rows])
    positions = [incident.position, *(hospitals[row.id].position for row in rows)]
    frame = Frame.fitting(positions, width=WIDTH, height=HEIGHT, margin=MARGIN)
    scene, *markers = spread(frame, map(frame.point, positions), apart=APART)
    placed = list(zip(rows, markers, strict=True))
    base = base_map(
        frame,
        region_id=incident.region_id,
        markers=[scene, *markers],
        labels=[Label(row.name, marker, "hospital") for row, marker in placed if row.sent.total],
        incident=incident.pk,
        routes_to=[row.id for row in rows if row.sent.total],
    )
    sites = [
        Site(row, marker, base.lines.get(row.id, [scene, marker]), row.id in base.lines)
        for row, marker in placed
    ]
    return Destinations(base, scene, sites)
