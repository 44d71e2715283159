"""A rectangle on the earth."""

from collections.abc import Collection
from typing import NamedTuple

from apps.core.geography import Position


class Box(NamedTuple):
    """In degrees, in the order that shapely and OpenStreetMap use."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, center: Position, miles: float) -> "Box":
        return cls.reaching(center, *center.degrees_spanning(miles))

    @classmethod
    def reaching(cls, center: Position, north: float, east: float) -> "Box":
        """That many degrees to either side."""
        return cls(
            center.longitude - east,
            center.latitude - north,
            center.longitude + east,
            center.latitude + north,
        )

    @classmethod
    def holding(cls, positions: Collection[Position]) -> "Box":
        easts, norths = [p.longitude for p in positions], [p.latitude for p in positions]
        return cls(min(easts), min(norths), max(easts), max(norths))

    def __str__(self) -> str:
        return f"{self.south:.2f}, {self.west:.2f} to {self.north:.2f}, {self.east:.2f}"

    def holds(self, position: Position) -> bool:
        return (
            self.west <= position.longitude <= self.east
            and self.south <= position.latitude <= self.north
        )

    def overlap(self, other: "Box") -> "Box | None":
        west, south = max(self.west, other.west), max(self.south, other.south)
        east, north = min(self.east, other.east), min(self.north, other.north)
        return Box(west, south, east, north) if west <= east and south <= north else None

    def grown(self, degrees: float) -> "Box":
        return Box(
            self.west - degrees, self.south - degrees, self.east + degrees, self.north + degrees
        )
