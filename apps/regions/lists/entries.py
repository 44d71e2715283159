"""What one row says about its hospital."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from apps.core.geography import Position
from apps.regions.lists import cells
from apps.regions.lists.columns import Meaning
from apps.regions.lists.postal import state_code
from apps.regions.lists.report import Remark, Topic, Value
from apps.regions.models import Hospital

T = TypeVar("T")

TEXTS = {
    meaning: getattr(Hospital, meaning.field).field.max_length
    for meaning in map(Meaning, ["id", "name", "city", "zip", "state", "county", "phone"])
}
READERS: dict[Meaning, Callable[[str], Value]] = {
    Meaning.PEDIATRIC: cells.read_service,
    Meaning.CHILDREN_ONLY: cells.read_flag,
    Meaning.BURN: cells.read_service,
    Meaning.OBSTETRIC: cells.read_service,
    Meaning.NEURO: cells.read_flag,
    Meaning.HELIPAD: cells.read_flag,
    Meaning.DECON: cells.read_flag,
    Meaning.APPROXIMATE: cells.read_flag,
    Meaning.INVENTORY_RED: cells.read_count,
    Meaning.INVENTORY_YELLOW: cells.read_count,
    Meaning.INVENTORY_GREEN: cells.read_count,
}
SPECIALTY_TYPE = re.compile(
    r"psych|behavio|mental|rehab|long.?term|ltac|chronic|^special(ty)?\b|^women|hospice|nursing"
    r"|clinic|surg(ery|ical) cent|urgent care|dispatch|\b(no|without) (an )?emergency"
)
GENERAL_TYPE = re.compile(r"general|acute|critical access|^cah$|community|trauma|short.?term")
CHILDREN = re.compile(r"\bchild(ren|\b)|\bpa?ediatric")
SPECIALTY_NAME = re.compile(
    r"\bkindred\b|select specialty|long.?term|\bltach?\b|rehab|psychiatric|behavioral"
    r"|hospice|day (surgery|hospital|procedure)|surgical hospital|orthop[ae]+dic|transplant"
    r"|developmental|recovery cent"
)


@dataclass(slots=True)
class Entry:
    row: int
    cells: dict[Meaning, str]
    """Without the blank and the unknown."""
    stated: dict[str, Value] = field(default_factory=dict)
    """By field of `Hospital`. A field that the row does not mention is absent."""
    inferred: dict[str, Value] = field(default_factory=dict)
    """Follows from the hospital's type, so it yields to what a coordinator has confirmed."""
    initial: dict[str, Value] = field(default_factory=dict)
    """Taken from the ZIP code, so it serves only for a new hospital."""
    position: Position | None = None
    zip_position: Position | None = None
    warnings: list[Remark] = field(default_factory=list)
    problem: Remark | None = None

    @property
    def name(self) -> str:
        return self.cells.get(Meaning.NAME, "")

    def text(self, meaning: Meaning) -> str:
        return str(self.stated.get(meaning.field) or self.initial.get(meaning.field) or "")

    def warn(self, topic: Topic, message: str) -> None:
        self.warnings.append(Remark(self.row, self.name, topic, message))

    def skip(self, topic: Topic, message: str) -> None:
        self.problem = self.problem or Remark(self.row, self.name, topic, message)

    def read(self, meaning: Meaning, reader: Callable[[str], T]) -> T | None:
        if (text := self.cells.get(meaning)) is None:
            return None
        try:
            return reader(text)
        except ValueError as expected:
            topic = Topic.UNKNOWN_LEVEL if meaning is Meaning.TRAUMA_LEVEL else Topic.UNREADABLE
            self.warn(topic, f"{meaning}: {text!r:.60} is not {expected}, and was left out.")
            return None


def read_entry(number: int, row: list[str], columns: dict[Meaning, int]) -> Entry:
    texts = {meaning: cells.tidy(row[at]) for meaning, at in columns.items() if at < len(row)}
    entry = Entry(
        number, {m: text for m, text in texts.items() if text.lower() not in cells.UNKNOWN}
    )
    _read_texts(entry)
    for meaning, reader in READERS.items():
        if (value := entry.read(meaning, reader)) is not None:
            entry.stated[meaning.field] = value
    _read_care(entry)
    _read_receives(entry)
    _doubt_by_name(entry)
    return entry


def _read_texts(entry: Entry) -> None:
    for meaning, longest in TEXTS.items():
        if (text := entry.cells.get(meaning)) is None:
            continue
        if len(text) > longest:
            entry.skip(Topic.MALFORMED, f"Its {meaning} is longer than {longest} characters.")
        elif meaning is Meaning.ID and re.fullmatch(r"\d[.,]\d+[eE]\+\d+", text):
            entry.skip(Topic.MALFORMED, f"A spreadsheet has rounded its id to {text}.")
        elif meaning is Meaning.STATE:
            entry.stated["state"] = state_code(text)
        else:
            whole = re.fullmatch(r"(\d+)\.0", text)
            entry.stated[meaning.field] = whole[1] if whole else text


def _read_care(entry: Entry) -> None:
    kind = entry.cells.get(Meaning.TYPE, "").casefold()
    if CHILDREN.search(kind) and not re.search(r"women|adult", kind):
        entry.inferred.update(children_only=True, pediatric=True)
    if (trauma := entry.read(Meaning.TRAUMA_LEVEL, cells.read_trauma)) is None:
        return
    is_for_children = entry.stated.get("children_only", entry.inferred.get("children_only"))
    level = (trauma.child_level if is_for_children else None) or trauma.adult_level
    if level or trauma.is_denied:
        entry.stated["trauma_level"] = level
    if trauma.treats_children:
        entry.stated.setdefault("pediatric", True)


def _read_receives(entry: Entry) -> None:
    is_open = entry.read(Meaning.OPEN, cells.read_open)
    is_closed = entry.read(Meaning.CLOSED, cells.read_flag)
    receives = entry.read(Meaning.RECEIVES, cells.read_flag)
    has_emergency = entry.read(Meaning.EMERGENCY, cells.read_flag)
    is_acute = entry.read(Meaning.ACUTE, cells.read_flag)
    kind = entry.cells.get(Meaning.TYPE, "").casefold()
    if is_closed or False in (is_open, receives, has_emergency):
        entry.stated["receives"] = False
    elif receives or has_emergency:
        entry.stated["receives"] = True
    elif is_acute is not None:
        entry.inferred["receives"] = is_acute
    elif re.search(r"military|veterans|defense|\bva\b", kind):
        entry.inferred["receives"] = entry.stated.get("trauma_level") is not None
    elif SPECIALTY_TYPE.search(kind):
        entry.inferred["receives"] = False
    elif GENERAL_TYPE.search(kind) or CHILDREN.search(kind) or "emergency" in kind:
        entry.inferred["receives"] = True
    elif kind:
        entry.warn(Topic.DOUBTFUL_TYPE, f"The type {kind!r:.60} does not say whether it receives.")


def _doubt_by_name(entry: Entry) -> None:
    facts, name = entry.inferred | entry.stated, entry.name.casefold()
    if facts.get("receives") is False:
        return
    if "children_only" not in facts and CHILDREN.search(name):
        entry.warn(Topic.DOUBTFUL_TYPE, "Check whether it takes only children, as its name hints.")
    if "receives" not in entry.stated and SPECIALTY_NAME.search(name):
        entry.warn(Topic.DOUBTFUL_TYPE, "Check that it has an emergency department.")
