"""Keeping markers and names clear of each other."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from math import cos, radians, sin, sqrt

from apps.roads.maps.frame import Frame, Point

TURN, SPIRAL_STEPS = radians(137.5), 400  # A sunflower's angle, which fills a disc evenly.
LETTER, CAPITAL, BOLD, CELL = 5.6, 7.2, 1.12, 6
CLEAR_CELLS = 2  # Around each marker and name.
FOOT = 18  # For the scale and the credit.
ROOM_FOR_A_NAME = 6_000  # Square pixels, so that the ground still shows.


@dataclass(frozen=True)
class Label:
    text: str
    point: Point
    kind: str
    angle: int = 0

    @property
    def length(self) -> float:
        plain = sum(CAPITAL if letter.isupper() else LETTER for letter in self.text)
        return plain * BOLD if self.kind == "hospital" else plain

    def spine(self) -> list[Point]:
        east, south = cos(radians(self.angle)), sin(radians(self.angle))
        half = int(self.length / 2)
        return [
            Point(self.point.x + by * east, self.point.y + by * south)
            for by in (*range(-half, half, CELL), half)
        ]


def spread(frame: Frame, points: Iterable[Point], *, apart: int) -> list[Point]:
    """Move each marker outward along a spiral until it is clear: hospitals often share a street."""
    placed: list[Point] = []

    def is_clear(point: Point) -> bool:
        is_inside = frame.shows(point, margin=apart / 2) and point.y <= frame.height - FOOT
        return is_inside and all(point.distance(other) >= apart for other in reversed(placed))

    for point in points:
        spiral = (
            Point(point.x + 4 * sqrt(n) * cos(n * TURN), point.y + 4 * sqrt(n) * sin(n * TURN))
            for n in range(SPIRAL_STEPS if frame.shows(point) else 0)
        )
        placed.append(next(filter(is_clear, spiral), point))
    return placed


def fitted(frame: Frame, labels: Iterable[Label], *, markers: Iterable[Point]) -> list[Label]:
    """Those that there is room for, in order, and each name once."""
    taken = {cell for marker in markers for cell in _cells(marker)}
    shown: dict[str, Label] = {}
    for label in labels:
        if len(shown) * ROOM_FOR_A_NAME > frame.width * frame.height:
            break
        for nudged in _nudges(label) if label.text not in shown else ():
            spine = nudged.spine()
            is_inside = all(
                frame.shows(p, margin=CELL) and p.y < frame.height - FOOT for p in spine
            )
            if is_inside and not any((p.x // CELL, p.y // CELL) in taken for p in spine):
                taken.update(cell for point in spine for cell in _cells(point))
                shown[label.text] = nudged
                break
    return list(shown.values())


def _nudges(label: Label) -> Iterator[Label]:
    """A small town that was named off to one side would seem to be somewhere else."""
    line = 3 * CELL
    aside = label.length / 2 + line
    steps = [(0, 0), (0, -line), (0, line), (aside, 0), (-aside, 0), (-aside - line, 0)]
    for east, south in steps[: {"road": 1, "town": 3}.get(label.kind)]:
        yield replace(label, point=Point(label.point.x + east, label.point.y + south))


def _cells(point: Point) -> Iterator[tuple[float, float]]:
    for east, south in product(range(-CLEAR_CELLS, CLEAR_CELLS + 1), repeat=2):
        yield point.x // CELL + east, point.y // CELL + south
