"""The map: scene, hospitals and loads, drawn from their positions alone. North is up."""

from dataclasses import dataclass
from math import cos, hypot, radians, sin, sqrt

from apps.boards.rows import HospitalRow, Trip
from apps.core import clock
from apps.core.geography import MILES_PER_DEGREE, Position
from apps.incidents.models import Incident, Load

WIDTH, HEIGHT, MARGIN = 300, 210, 18
RADIUS, CROWDED_RADIUS, CROWDED_FROM = 9, 6, 20
TURN, SPIRAL_STEPS = radians(137.5), 400  # A sunflower's angle, which fills a disc evenly.
SCALES = (1, 2, 5, 10, 20, 50, 100, 200, 500)


@dataclass(frozen=True)
class Point:
    x: float
    y: float

    def __str__(self) -> str:
        return f"{self.x:.0f} {self.y:.0f}"

    def toward(self, other: "Point", share: float) -> "Point":
        return Point(self.x + (other.x - self.x) * share, self.y + (other.y - self.y) * share)

    def distance(self, other: "Point") -> float:
        return hypot(other.x - self.x, other.y - self.y)


@dataclass(frozen=True)
class Chart:
    scene: Point
    hospitals: list[tuple[Point, HospitalRow]]
    routes: list[Point]
    vehicles: list[tuple[Point, Trip]]
    radius: int
    scale_miles: int
    scale_length: int
    width: int = WIDTH
    height: int = HEIGHT


def draw(incident: Incident, rows: list[HospitalRow], trips: list[Trip]) -> Chart:
    origin = incident.position
    miles = [Point(0, 0), *(_miles(origin, row.line.entry.hospital.position) for row in rows)]
    west, east = min(p.x for p in miles), max(p.x for p in miles)
    north, south = min(p.y for p in miles), max(p.y for p in miles)
    zoom = min(
        (WIDTH - 2 * MARGIN) / max(east - west, 4), (HEIGHT - 2 * MARGIN) / max(south - north, 4)
    )
    radius = RADIUS if len(rows) < CROWDED_FROM else CROWDED_RADIUS
    scene, *points = _spread(
        [
            Point(
                WIDTH / 2 + (p.x - (west + east) / 2) * zoom,
                HEIGHT / 2 + (p.y - (north + south) / 2) * zoom,
            )
            for p in miles
        ],
        apart=2 * radius + 1,
    )
    at = {row.line.row.id: point for row, point in zip(rows, points, strict=True)}
    moving = [
        (at[trip.load.destination_id or ""], trip)
        for trip in trips
        if trip.load.is_under_way and trip.counts.total
    ]
    scale = max((each for each in SCALES if each * zoom <= WIDTH / 3), default=1)
    return Chart(
        scene=scene,
        hospitals=list(zip(points, rows, strict=True)),
        routes=list(dict.fromkeys(end for end, _ in moving)),
        vehicles=[(scene.toward(end, _progress(trip.load)), trip) for end, trip in moving],
        radius=radius,
        scale_miles=scale,
        scale_length=round(scale * zoom),
    )


def _miles(origin: Position, position: Position) -> Point:
    east = (position.longitude - origin.longitude + 180) % 360 - 180
    return Point(
        east * MILES_PER_DEGREE * cos(radians(origin.latitude)),
        (origin.latitude - position.latitude) * MILES_PER_DEGREE,
    )


def _spread(points: list[Point], *, apart: int) -> list[Point]:
    """Move each marker outward along a spiral until it is clear: hospitals often share a street."""
    placed: list[Point] = []

    def is_clear(point: Point) -> bool:
        is_inside = (
            apart / 2 <= point.x <= WIDTH - apart / 2 and apart / 2 <= point.y <= HEIGHT - MARGIN
        )
        return is_inside and all(point.distance(other) >= apart for other in reversed(placed))

    for point in points:
        spiral = (
            Point(point.x + 4 * sqrt(n) * cos(n * TURN), point.y + 4 * sqrt(n) * sin(n * TURN))
            for n in range(SPIRAL_STEPS)
        )
        placed.append(next(filter(is_clear, spiral), point))
    return placed


def _progress(load: Load) -> float:
    """A guess from the clock: nothing here knows where a vehicle is."""
    if load.departed_at is None or load.due_at is None:
        return 0.15
    minutes_left = (load.due_at - clock.now()).total_seconds() // 60
    return min(0.85, max(0.15, 1 - minutes_left / (load.eta_minutes or 1)))
