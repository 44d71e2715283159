"""What an import did, or would do, row by row."""

from dataclasses import dataclass, field
from enum import StrEnum

from apps.regions.lists.columns import Meaning

Value = str | float | bool | None


class Topic(StrEnum):
    """What a remark is about, worded to head a group of them."""

    MALFORMED = "Not a usable row"
    NO_POSITION = "No position"
    BAD_POSITION = "Impossible position"
    REPEATED = "Repeats another row"
    ID_TAKEN = "Id of a different hospital"
    FORBIDDEN = "Not yours to change"
    CONFIRMED = "Confirmed, and left as it is"
    UNREADABLE = "Value not understood"
    UNKNOWN_LEVEL = "Unknown trauma level"
    APPROXIMATE = "Approximate position"
    DOUBTFUL_POSITION = "Position to check"
    DOUBTFUL_TYPE = "Kind of hospital to check"
    SHARED_NAME = "Short name of a neighbor"
    TWIN = "Likely twin"
    SAME_SITE = "On another hospital's site"


@dataclass(frozen=True, slots=True)
class Remark:
    row: int
    name: str
    topic: Topic
    message: str


@dataclass(frozen=True, slots=True)
class Change:
    field: str
    old: Value
    new: Value

    def __str__(self) -> str:
        return f"{self.field.replace('_', ' ')} from {_spoken(self.old)} to {_spoken(self.new)}"


def _spoken(value: Value) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "blank" if value in (None, "") else repr(value)


@dataclass(frozen=True, slots=True)
class Outcome:
    row: int
    id: str
    name: str
    changes: tuple[Change, ...] = ()


@dataclass
class Report:
    columns: dict[str, Meaning | None]
    """Every heading, with what it was read as."""
    notes: list[str]
    added: list[Outcome] = field(default_factory=list)
    changed: list[Outcome] = field(default_factory=list)
    unchanged: list[Outcome] = field(default_factory=list)
    skipped: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    in_other_states: int = 0
