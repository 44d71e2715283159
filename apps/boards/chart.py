"""An incident's map: the scene, the sheet's hospitals, and the loads on their way."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from itertools import pairwise

from apps.boards.rows import HospitalRow
from apps.core import clock
from apps.core.care import Mode
from apps.core.counts import COLORS
from apps.incidents.models import Incident
from apps.incidents.queries.open_loads import OpenLoad
from apps.regions.places import ROUGH
from apps.regions.towns import is_center
from apps.roads.maps.frame import Frame
from apps.roads.maps.frame import Point as Point
from apps.roads.maps.lettering import Label, spread
from apps.roads.queries.maps import BaseMap, base_map

WIDTH, HEIGHT, MARGIN = 300, 210, 18
RADIUS, CROWDED_RADIUS, CROWDED_FROM = 9, 6, 20
ENLARGE = (Point(WIDTH - 15, 8), Point(WIDTH - 40, 8))  # Where the board writes that word.


@dataclass(frozen=True)
class Stroke:
    points: list[Point]
    style: str = ""

    def __str__(self) -> str:
        return f"M{' '.join(map(str, self.points))}"

    def at(self, share: float) -> Point:
        steps = list(pairwise(self.points))
        left = share * sum(start.distance(end) for start, end in steps)
        for start, end in steps:
            if left < (length := start.distance(end)):
                return start.toward(end, left / length)
            left -= length
        return self.points[-1]


@dataclass(frozen=True)
class Chart:
    scene: Point
    hospitals: list[tuple[Point, HospitalRow]]
    routes: list[Stroke]
    vehicles: list[tuple[Point, OpenLoad]]  # Of those at one spot, the gravest.
    on_their_way: int
    radius: int
    scale_miles: float
    scale_length: int
    width: int = WIDTH
    height: int = HEIGHT
    base: BaseMap | None = None
    leaders: list[Stroke] = field(default_factory=list)  # From a moved marker to where it belongs.
    is_rough: bool = False


def frame_for(incident: Incident, rows: list[HospitalRow], *, width: int, height: int) -> Frame:
    positions = [incident.position, *(row.line.entry.hospital.position for row in rows)]
    return Frame.fitting(positions, width=width, height=height, margin=max(MARGIN, height // 10))


def draw(
    incident: Incident,
    rows: list[HospitalRow],
    loads: list[OpenLoad],
    *,
    large: Frame | None = None,
) -> Chart:
    """A large one names the hospitals, and shows the way by road to each."""
    frame = large or frame_for(incident, rows, width=WIDTH, height=HEIGHT)
    radius = RADIUS if large or len(rows) < CROWDED_FROM else CROWDED_RADIUS
    hospitals = [row.line.entry.hospital for row in rows]
    scene, sites = frame.point(incident.position), [frame.point(h.position) for h in hospitals]
    _, *markers = spread(frame, [scene, *sites], apart=2 * radius + 1)
    at = {hospital.pk: site for hospital, site in zip(hospitals, sites, strict=True)}
    # The loads were read after the rows, so the newest may be bound for a hospital not among them.
    moving = [load for load in loads if load.destination in at and load.counts.total]
    names = [
        Label(h.spoken_name, marker, "hospital")
        for h, marker in zip(hospitals, markers, strict=True)
    ]
    base = base_map(
        frame,
        region_id=incident.region_id,
        markers=[scene, *markers, *([] if large else ENLARGE)],
        labels=names if large else [],
        incident=incident.pk,
        routes_to=at if large else {load.destination or "" for load in moving},
    )

    @cache
    def way_of(origin: str | None, end: str, mode: Mode) -> Stroke:
        if mode is not Mode.AIR and not origin and end in base.lines:
            return Stroke(base.lines[end], "by-road")
        return Stroke([at.get(origin or "", scene), at[end]])

    now, spots = clock.now(), {}
    for load in sorted(moving, key=lambda load: -COLORS.index(load.load.most_urgent)):
        spots[load.origin, load.destination or "", load.load.mode, _progress(load, now)] = load
    ways = [way_of(origin, end, mode) for origin, end, mode, _ in spots]
    idle = [Stroke(line, "by-road idle") for line in base.lines.values()] if large else []
    return Chart(
        scene=scene,
        hospitals=list(zip(markers, rows, strict=True)),
        routes=list({str(way): way for way in idle + ways}.values()),
        vehicles=sorted(
            ((way.at(spot[-1]), spots[spot]) for way, spot in zip(ways, spots, strict=True)),
            key=lambda each: -COLORS.index(each[1].load.most_urgent),
        ),
        on_their_way=len(moving),
        radius=radius,
        scale_miles=frame.scale_miles,
        scale_length=frame.scale_length,
        width=frame.width,
        height=frame.height,
        base=base,
        leaders=[Stroke([a, b]) for a, b in zip(sites, markers, strict=True) if a != b],
        is_rough=is_center(incident.position) or incident.place.endswith(ROUGH),
    )


def for_paper(incident: Incident, rows: list[HospitalRow]) -> Chart:
    return draw(incident, rows, [], large=frame_for(incident, rows, width=720, height=440))


def _progress(load: OpenLoad, now: datetime) -> float:
    """A guess from the clock: nothing here knows where a vehicle is."""
    if not load.has_departed or load.due_at is None:
        return 0.15
    minutes_left = (load.due_at - now).total_seconds() // 60
    return min(0.85, max(0.15, round(1 - minutes_left / (load.minutes or 1), 1)))
