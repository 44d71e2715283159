"""Triage colors, and counts of patients by color."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum


class Triage(StrEnum):
    RED = "red"
    YELLOW = "yellow"
    GREEN = "green"
    BLACK = "black"


# The colors that are transported, most urgent first.
COLORS = (Triage.RED, Triage.YELLOW, Triage.GREEN)


@dataclass(frozen=True, slots=True)
class Counts:
    red: int = 0
    yellow: int = 0
    green: int = 0

    @classmethod
    def of(cls, triages: Iterable[str]) -> "Counts":
        return cls(*map(list(triages).count, COLORS))

    def __getitem__(self, color: str) -> int:
        count: int = getattr(self, color)
        return count

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(self.red + other.red, self.yellow + other.yellow, self.green + other.green)

    def __sub__(self, other: "Counts") -> "Counts":
        return Counts(self.red - other.red, self.yellow - other.yellow, self.green - other.green)

    def __mul__(self, times: int) -> "Counts":
        return Counts(self.red * times, self.yellow * times, self.green * times)

    def less(self, number: int) -> "Counts":
        """With that many taken off, the least urgent first."""
        green = min(max(0, number), self.green)
        yellow = min(max(0, number) - green, self.yellow)
        return (self - Counts(max(0, number) - green - yellow, yellow, green)).at_least_zero()

    def items(self) -> Iterator[tuple[Triage, int]]:
        return zip(COLORS, (self.red, self.yellow, self.green), strict=True)

    def as_dict(self) -> dict[str, int]:
        return {"red": self.red, "yellow": self.yellow, "green": self.green}

    @property
    def total(self) -> int:
        return self.red + self.yellow + self.green

    @property
    def urgency(self) -> int:
        """To sort by: any red comes first, and nobody at all comes last."""
        return min(map(COLORS.index, self.colors), default=len(COLORS))

    @property
    def colors(self) -> list[Triage]:
        """The colors with anyone in them, most urgent first."""
        return [color for color, count in self.items() if count > 0]

    def at_least_zero(self) -> "Counts":
        return Counts(max(0, self.red), max(0, self.yellow), max(0, self.green))

    def spoken(self, word: Callable[[Triage], str] = str) -> str:
        """As on the radio: "1 red, 2 green"."""
        return ", ".join(f"{self[color]} {word(color)}" for color in self.colors) or "none"
