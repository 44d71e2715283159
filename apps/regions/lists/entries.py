"""What one row says about its hospital."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TypeVar

from apps.core.care import TRAUMA_CENTER_LEVELS
from apps.core.geography import Position
from apps.regions.lists import cells
from apps.regions.lists.columns import Meaning
from apps.regions.lists.kinds import (
    CHILDREN,
    GENERAL_TYPE,
    ONLY_LONG_STAY,
    Kind,
    is_named_for_a_specialty,
    kind_of,
)
from apps.regions.lists.names import name_key
from apps.regions.lists.postal import state_code
from apps.regions.lists.report import Remark, Topic, Value
from apps.regions.models import Hospital

T = TypeVar("T")

TEXTS = {
    meaning: getattr(Hospital, meaning.field).field.max_length
    for meaning in map(
        Meaning, ["id", "name", "city", "zip", "state", "county", "phone", "short_name"]
    )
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
FEWEST_BEDS_OF_A_CENTER = 150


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
    id_is_guessed: bool = False
    other_ids: list[str] = field(default_factory=list)
    other_names: list[str] = field(default_factory=list)
    """From columns that were passed over, by which an earlier import may have known it."""
    name_key: str = field(init=False)

    def __post_init__(self) -> None:
        self.name_key = name_key(self.name)

    @property
    def place(self) -> Position | None:
        return self.position or self.zip_position

    @property
    def kind(self) -> Kind | None:
        return kind_of(self.cells.get(Meaning.TYPE, ""))

    @property
    def name(self) -> str:
        return self.cells.get(Meaning.NAME, "")

    @property
    def facts(self) -> dict[str, Value]:
        return self.inferred | self.stated

    @property
    def beds(self) -> float:
        """Zero if the row does not say."""
        text = self.cells.get(Meaning.BEDS, "")
        return float(text) if text.isascii() and text.isdigit() else 0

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
    _split_address(entry)
    _read_texts(entry)
    for meaning, reader in READERS.items():
        if (value := entry.read(meaning, reader)) is not None:
            entry.stated[meaning.field] = value
    _read_care(entry)
    _read_receives(entry, texts.get(Meaning.EMERGENCY, ""))
    _doubt_by_name(entry)
    return entry


def _split_address(entry: Entry) -> None:
    """A city or a whole address may end in its state and ZIP code."""
    for meaning in (Meaning.ZIP, Meaning.CITY):
        if parts := cells.LAST_LINE.fullmatch(entry.cells.get(meaning, "")):
            entry.cells[meaning] = parts["zip" if meaning is Meaning.ZIP else "before"]
            entry.cells.setdefault(Meaning.ZIP, parts["zip"])


def _read_texts(entry: Entry) -> None:
    for meaning, longest in TEXTS.items():
        if (text := entry.cells.get(meaning)) is None:
            continue
        if len(text) > longest and meaning is Meaning.SHORT_NAME:
            entry.warn(Topic.UNREADABLE, f"Its short name is over {longest} characters: left out.")
        elif len(text) > longest:
            entry.skip(Topic.MALFORMED, f"Its {meaning} is longer than {longest} characters.")
        elif meaning is Meaning.ID and re.fullmatch(r"\d[.,]\d+[eE]\+\d+", text):
            entry.skip(Topic.MALFORMED, f"A spreadsheet has rounded its id to {text}.")
        elif meaning is Meaning.ID and re.fullmatch(r"\d{1,3}([, ]\d{3})+", text):
            entry.stated["id"] = re.sub(r"\D", "", text)
            entry.other_ids.append(text)
        elif meaning is Meaning.STATE:
            entry.stated["state"] = state_code(text)
        else:
            whole = re.fullmatch(r"(\d+)\.0", text)
            entry.stated[meaning.field] = whole[1] if whole else text


def _read_care(entry: Entry) -> None:
    read = entry.read(Meaning.TRAUMA_LEVEL, cells.read_trauma)
    if read is None and re.fullmatch("[A-Z]{2,6}", entry.cells.get(Meaning.TRAUMA_LEVEL, "")):
        entry.inferred["trauma_code"] = entry.cells[Meaning.TRAUMA_LEVEL]
    trauma = read or cells.Trauma()
    child_level = trauma.child_level or _level_in(entry.cells.get(Meaning.PEDIATRIC, ""))
    if _is_for_children(entry.cells.get(Meaning.TYPE, "")):
        # Its name and its designation together outvote its type.
        is_adults = trauma.adult_level in TRAUMA_CENTER_LEVELS and not trauma.treats_children
        if is_adults and not (child_level or CHILDREN.search(entry.name.casefold())):
            entry.inferred["children_only"] = False
            entry.warn(Topic.DOUBTFUL_TYPE, "Check that it takes adults: its type says children.")
        else:
            entry.inferred.update(children_only=True, pediatric=True)
    # Its name and its designation agree, and no type says otherwise.
    if child_level and not trauma.adult_level and entry.kind is not Kind.GENERAL:
        if _is_for_children(entry.name):
            entry.inferred["children_only"] = True
    is_for_children = entry.stated.get("children_only", entry.inferred.get("children_only"))
    level = (child_level if is_for_children else None) or trauma.adult_level
    if child_level and not level:
        entry.inferred["child_trauma_level"] = child_level
    elif is_for_children and trauma.treats_children and not level:
        entry.inferred["trauma_code"] = "PEDIATRIC"
    if level or trauma.is_denied:
        entry.stated["trauma_level"] = level
    if trauma.treats_children:
        entry.stated.setdefault("pediatric", True)


def _is_for_children(text: str) -> bool:
    return bool(CHILDREN.search(text.casefold())) and not re.search(r"(?i)women|adult", text)


def _level_in(text: str) -> int | None:
    """Of a column that may as well say yes or no, where "1" is a yes."""
    level = re.search(r"(?i)\b(?:level (\d)|(i{1,3}))\b", text)
    return cells.LEVELS.get((level[1] or level[2]).lower()) if level else None


def _read_receives(entry: Entry, emergency: str) -> None:
    is_open = entry.read(Meaning.OPEN, cells.read_open)
    is_closed = entry.read(Meaning.CLOSED, cells.read_flag)
    receives = entry.read(Meaning.RECEIVES, cells.read_flag)
    has_emergency = entry.read(Meaning.EMERGENCY, cells.read_emergency)
    is_acute = entry.read(Meaning.ACUTE, cells.read_flag)
    if is_closed or False in (is_open, receives, has_emergency):
        entry.stated["receives"] = False
    elif receives or has_emergency:
        entry.stated["receives"] = True
    elif is_acute is not None:
        entry.inferred["receives"] = is_acute
    elif entry.kind is Kind.MILITARY:
        entry.inferred["receives"] = entry.stated.get("trauma_level") is not None
    elif emergency.casefold() == "not applicable":
        entry.inferred["receives"] = False
    elif entry.kind in {Kind.SPECIALTY, Kind.NO_HOSPITAL}:
        entry.inferred["receives"] = is_outvoted = _is_a_center_by_all_else(entry)
        if is_outvoted:
            entry.warn(Topic.DOUBTFUL_TYPE, "Check that it is a trauma center: its type says not.")
    elif entry.kind is Kind.GENERAL:
        entry.inferred["receives"] = True
    elif not entry.kind and (kind := entry.cells.get(Meaning.TYPE, "").casefold()):
        entry.warn(Topic.DOUBTFUL_TYPE, f"The type {kind!r:.60} does not say whether it receives.")


def _is_a_center_by_all_else(entry: Entry) -> bool:
    """Some lists give a center the type of one of its units. A helipad alone may be a host's."""
    has_level = entry.stated.get("trauma_level") in TRAUMA_CENTER_LEVELS
    is_named_so = not is_named_for_a_specialty(entry.name.casefold())
    return has_level and is_named_so and entry.stated.get("helipad") is True


def weigh_other_types(entry: Entry, others: Iterable[str]) -> None:
    """A license may say general where the trade says psychiatric. Either can be the wrong one."""
    if not entry.inferred.get("receives") or entry.stated.get("trauma_level"):
        return
    said = [
        each
        for each in map(str.casefold, others)
        if kind_of(each) is Kind.SPECIALTY
        and not (GENERAL_TYPE.search(each) or CHILDREN.search(each))
    ]
    entry.inferred["listed_as_specialty"] = bool(said)
    if said and not any(each.topic is Topic.DOUBTFUL_TYPE for each in entry.warnings):
        entry.warn(Topic.DOUBTFUL_TYPE, f"It is also listed as {said[0]!r:.60}. Check which it is.")


def _doubt_by_name(entry: Entry) -> None:
    facts, name = entry.facts, entry.name.casefold()
    if entry.inferred.get("receives") is False and facts.get("trauma_level"):
        entry.warn(Topic.DOUBTFUL_TYPE, "It is a trauma center, but by its type does not receive.")
    if facts.get("receives") is False:
        is_major = facts.get("trauma_level") in {1, 2}
        if is_major and "receives" in entry.stated and Meaning.RECEIVES not in entry.cells:
            entry.warn(Topic.DOUBTFUL_TYPE, "It is a major trauma center, but is listed as closed.")
        return
    if "children_only" not in facts and CHILDREN.search(name):
        entry.warn(Topic.DOUBTFUL_TYPE, "Check whether it takes only children, as its name hints.")
    designation = entry.cells.get(Meaning.TRAUMA_LEVEL, "").casefold()
    if entry.inferred.get("children_only") and not CHILDREN.search(f"{name} {designation}"):
        entry.warn(Topic.DOUBTFUL_TYPE, "Check that it takes no adults: its name does not say so.")
    is_doubted = is_named_for_a_specialty(name)
    if level := facts.get("trauma_level"):
        # A large one is a real center under its tenant's name. A small one has a borrowed level.
        is_borrowed = level in TRAUMA_CENTER_LEVELS or bool(ONLY_LONG_STAY.search(name))
        is_doubted &= is_borrowed and 0 < entry.beds < FEWEST_BEDS_OF_A_CENTER
        entry.inferred["listed_as_specialty"] = is_doubted
    if "receives" not in entry.stated and is_doubted:
        entry.warn(Topic.DOUBTFUL_TYPE, "Check that it has an emergency department.")
