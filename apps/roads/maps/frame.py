"""What a map shows, and where on it a position falls. North is up."""

from collections.abc import Collection
from dataclasses import dataclass
from math import cos, hypot, radians

from apps.core.geography import MILES_PER_DEGREE, Position
from apps.roads.box import Box

NARROWEST_MILES, WIDEST_MILES = 0.2, 1_500
LEAST_FITTED_MILES = 4
SCALES = (0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500)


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
class Frame:
    center: Position
    miles: float  # From side to side.
    width: int
    height: int

    @classmethod
    def fitting(
        cls, positions: Collection[Position], *, width: int, height: int, margin: int
    ) -> "Frame":
        box = Box.holding(positions)
        center = Position(
            round((box.south + box.north) / 2, 5), round((box.west + box.east) / 2, 5)
        )
        across = (box.east - box.west) * MILES_PER_DEGREE * cos(radians(center.latitude))
        down = (box.north - box.south) * MILES_PER_DEGREE
        zoom = min(
            (width - 2 * margin) / max(across, LEAST_FITTED_MILES),
            (height - 2 * margin) / max(down, LEAST_FITTED_MILES),
        )
        return cls(center, min(round(width / zoom, 2), WIDEST_MILES), width, height)

    @property
    def stretch(self) -> tuple[float, float]:
        """How far across the map a degree east is, and how far down a degree north."""
        degree = MILES_PER_DEGREE * self.width / self.miles
        return degree * max(0.01, cos(radians(self.center.latitude))), -degree

    @property
    def box(self) -> Box:
        across, down = self.stretch
        return Box.reaching(
            self.center, north=self.height / 2 / -down, east=self.width / 2 / across
        )

    @property
    def scale_miles(self) -> float:
        return max(each for each in SCALES if each <= self.miles / 4)

    @property
    def scale_length(self) -> int:
        return round(self.scale_miles * self.width / self.miles)

    def point(self, position: Position) -> Point:
        across, down = self.stretch
        return Point(
            self.width / 2 + (position.longitude - self.center.longitude) * across,
            self.height / 2 + (position.latitude - self.center.latitude) * down,
        )

    def shows(self, point: Point, *, margin: float = 0) -> bool:
        return (
            margin <= point.x <= self.width - margin and margin <= point.y <= self.height - margin
        )
