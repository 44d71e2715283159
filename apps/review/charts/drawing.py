"""A canvas and its scales. Shapes carry classes, and `review/charts.css` says how they look."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import count
from math import ceil
from textwrap import wrap
from typing import TypeVar
from xml.etree.ElementTree import Element, SubElement, tostring
from zoneinfo import ZoneInfo

from django.utils.safestring import SafeString, mark_safe

T = TypeVar("T")

WIDTH = 960
NAMES = 236  # The width of a column of hospitals' names.
NAME_LENGTH = 28  # Capitals that fit on one line of it.
ROW = 32
ROWS_A_PAGE = 30
CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)


class Drawing:
    def __init__(self, height: float, *, label: str) -> None:
        attributes = {"viewBox": f"0 0 {WIDTH} {height:g}", "role": "img", "aria-label": label}
        self.root = Element("svg", attributes | {"class": "chart"})

    def add(self, tag: str, look: str, *, hint: str = "", **attributes: float | str) -> Element:
        values = {k: v if isinstance(v, str) else f"{v:.1f}" for k, v in attributes.items()}
        element = SubElement(self.root, tag, values | {"class": look})
        if hint:
            SubElement(element, "title").text = hint
        return element

    def text(self, x: float, y: float, text: str, look: str = "") -> None:
        """`y` is the middle of the line."""
        self.add("text", look, x=x, y=y, dy="0.35em").text = text

    def line(self, x1: float, y1: float, x2: float, y2: float, look: str, hint: str = "") -> None:
        self.add("line", look, hint=hint, x1=x1, y1=y1, x2=x2, y2=y2)

    def bar(self, x1: float, x2: float, y: float, height: float, look: str, hint: str = "") -> None:
        self.add("rect", look, hint=hint, x=x1, y=y - height / 2, width=x2 - x1, height=height)

    def diamond(self, x: float, y: float, look: str, hint: str = "") -> None:
        self.add("path", look, hint=hint, d=f"M{x:.1f} {y - 7:.1f}l7 7l-7 7l-7 -7z")

    def cross(self, x: float, y: float, look: str, hint: str = "") -> None:
        self.add("path", look, hint=hint, d=f"M{x - 5:.1f} {y - 5:.1f}l10 10m0 -10l-10 10")

    def name(self, y: float, name: str, look: str = "") -> None:
        lines = wrap(name, NAME_LENGTH, max_lines=2, placeholder="…")
        for place, line in enumerate(lines):
            self.text(0, y + 13 * place - 6.5 * (len(lines) - 1), line, f"name {look}".rstrip())

    def finish(self) -> SafeString:
        return mark_safe(tostring(self.root, encoding="unicode"))  # ElementTree has escaped it.


@dataclass(frozen=True)
class Scale:
    """Maps 0 to `start` and `most` to `end`."""

    most: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (self.end - self.start) * value / (self.most or 1)


def round_ticks(most: float, *, about: int = 5) -> range:
    """Whole, round numbers from zero to at least `most`."""
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(step for step in steps if step * about >= most)
    return range(0, max(1, ceil(most / step)) * step + 1, step)


class TimeAxis:
    def __init__(self, moments: Iterable[datetime], zone: ZoneInfo, left: float, right: float):
        # In UTC, since the difference of two local times ignores a clock change between them.
        known = [moment.astimezone(UTC) for moment in moments]
        self.first, self.zone = min(known), zone
        self.last = max(*known, self.first + timedelta(minutes=5))
        self.scale = Scale((self.last - self.first).total_seconds(), left, right)

    def __call__(self, moment: datetime) -> float:
        return self.scale((min(moment, self.last) - self.first).total_seconds())

    def draw(self, drawing: Drawing, *, top: float, bottom: float) -> None:
        for moment, label in self.ticks():
            drawing.line(self(moment), top, self(moment), bottom, "grid")
            drawing.text(self(moment), bottom + 14, label, "faint middle")

    def ticks(self) -> Iterator[tuple[datetime, str]]:
        """At round clock times. The zone is said at the first, and wherever it changes."""
        least = self.scale.most / 60 / 9
        minutes = next((m for m in CLOCK_STEPS if m >= least), 1440 * (1 + int(least // 1440)))
        step, local = timedelta(minutes=minutes), self.first.astimezone(self.zone)
        into_day = local - local.replace(hour=0, minute=0, second=0, microsecond=0)
        moment, zone = self.first + -into_day % min(step, timedelta(days=1)), None
        while moment <= self.last:
            local = moment.astimezone(self.zone)
            label = f"{local:%b %d}" if minutes >= 1440 else f"{local:%H:%M}"
            yield moment, label if local.tzname() == zone else f"{label} {local:%Z}"
            moment, zone = moment + step, local.tzname()


def by_page(rows: Sequence[T]) -> list[Sequence[T]]:
    """A printer cannot break a drawing, so a long one is drawn in even parts."""
    pages = ceil(len(rows) / ROWS_A_PAGE)
    return [rows[n * len(rows) // pages : (n + 1) * len(rows) // pages] for n in range(pages)]
