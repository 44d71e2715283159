"""Which column holds what, judged by its values as well as its heading."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

from django.utils.functional import cached_property

from apps.regions.lists import cells
from apps.regions.lists.columns import Meaning, hinted, is_vague, known_as, recognize
from apps.regions.lists.kinds import Kind, kind_named, kind_of
from apps.regions.lists.names import name_key
from apps.regions.lists.postal import STATE_CODES
from apps.regions.lists.tables import Table
from apps.regions.models import hospital_key

VALUES_SAMPLED = 300
ROWS_TO_TELL_A_TYPE = 6
SHARING_A_PREFIX = 4
UNKNOWN_HEADING = 99
MOSTLY = 0.75  # A short list may have a row of units or totals.

# Whether a value could be one of its meaning. A reader may also say no with ValueError.
_TESTS: dict[Meaning, Callable[[str], object]] = {
    Meaning.ID: lambda text: len(text) <= 64 and text.count(" ") < 3,
    Meaning.NAME: lambda text: 2 * sum(map(str.isalpha, text)) > len(text),
    Meaning.LATITUDE: lambda text: 0 < abs(cells.read_angle(text, "NS")) <= 90,
    Meaning.LONGITUDE: lambda text: 0 < abs(cells.read_angle(text, "EW")) <= 180,
    Meaning.COORDINATES: re.compile(r"-?\d{1,3}\.\d+[, ]+-?\d{1,3}\.\d|°").search,
    Meaning.STATE: lambda text: text.replace(".", "").casefold() in STATE_CODES,
    Meaning.ZIP: re.compile(rf"\d{{3,5}}(-?\d{{4}}|\.0)?|{cells.LAST_LINE.pattern}").fullmatch,
    Meaning.PHONE: lambda text: sum(map(str.isdigit, text)) >= 7,
    Meaning.TYPE: kind_of,
    **dict.fromkeys(
        [Meaning.CITY, Meaning.COUNTY, Meaning.SHORT_NAME], re.compile(r"[^\W\d]{2}").search
    ),
}
_READERS: dict[Meaning, Callable[[str], object]] = {
    Meaning.TRAUMA_LEVEL: cells.read_trauma,
    Meaning.EMERGENCY: cells.read_emergency,
    Meaning.OPEN: cells.read_open,
    **dict.fromkeys([Meaning.PEDIATRIC, Meaning.BURN, Meaning.OBSTETRIC], cells.read_service),
    **dict.fromkeys(
        [Meaning.INVENTORY_RED, Meaning.INVENTORY_YELLOW, Meaning.INVENTORY_GREEN], cells.read_count
    ),
}
# Values that say what they are, under any heading.
_TELLING = {
    Meaning.TRAUMA_LEVEL: re.compile(r"(?i)trauma"),
    Meaning.EMERGENCY: re.compile(r"(?i)^emergency ?[-:]"),
    Meaning.COORDINATES: re.compile(r"(?i)^point ?\(|\(-?\d+\.\d+, ?-?\d+\.\d+\)$"),
}
_SOMEONE_ELSE = re.compile(
    r"own|operator|parent|system|network|licensee|contact|admin|near|base|refer|affil|alt|former"
    r"|previous|address|street|web|url|note|comment"
)


@dataclass(frozen=True)
class Judgment:
    meanings: dict[str, Meaning]
    """By heading. Two that fit one meaning equally both get it."""
    guessed: list[str]
    """The headings that would not have told their meaning."""
    passed_over: dict[str, Meaning]
    """Columns that might have had this meaning, but for their values or a better column."""
    belied: list[str]
    """Those of them that their headings alone would have had read."""


class _Column:
    def __init__(self, table: Table, index: int, prefix: str) -> None:
        self.heading = table.headings[index]
        self.bare = self.heading.removeprefix(prefix)
        known = known_as(self.heading)
        self.known = known[0] if known else None
        self.rank = known[1] if known else UNKNOWN_HEADING
        self.rows = len(table.rows)
        self.typed = Counter(row[index] for row in table.rows.values() if index < len(row))
        sample = ((cells.tidy(text), n) for text, n in self.typed.most_common(VALUES_SAMPLED))
        self.values: Counter[str] = Counter()
        self.blanks = self.rows - self.typed.total()
        for text, count in sample:
            if text.lower() in cells.UNKNOWN:
                self.blanks += count
            elif text != self.heading:
                self.values[text] += count

    def hints_at(self, meaning: Meaning) -> bool:
        known = known_as(self.bare)
        return hinted(self.bare, meaning) or (known is not None and known[0] is meaning)

    def share(self, test: Callable[[str], object]) -> float:
        """Of the cells that are filled."""
        return sum(n for text, n in self.values.items() if test(text)) / (self.values.total() or 1)

    def fit(self, meaning: Meaning) -> float:
        return self.share(lambda text: _could_be(meaning, text))

    @property
    def filled(self) -> float:
        return 1 - self.blanks / (self.rows or 1)

    @cached_property
    def distinct(self) -> float:
        keys = {
            hospital_key(text) for text in self.typed if text.strip().lower() not in cells.UNKNOWN
        }
        return len(keys) / (self.rows - self.blanks or 1)

    @cached_property
    def kinds(self) -> set[Kind | None]:
        return set(map(kind_of, self.values))


def judge(table: Table, *, without: Collection[str] = ()) -> Judgment:
    prefix = _prefix(table.headings)
    columns = [
        _Column(table, n, prefix) for n, each in enumerate(table.headings) if each not in without
    ]
    judgment = Judgment({}, [], {}, [])
    for meaning in Meaning:
        free = [each for each in columns if each.heading not in judgment.meanings]
        rivals = [each for each in free if each.known is meaning or _suggests(each, meaning)]
        merits = {each: _merit(each, meaning) for each in rivals if _will_do(each, meaning)}
        best = [each for each in merits if merits[each] == max(merits.values())]
        # Only between two plain headings, with different values, must a person choose.
        if best and (best[0].known is None or all(each.typed == best[0].typed for each in best)):
            best = best[:1]
        for each in rivals:
            (judgment.meanings if each in best else judgment.passed_over)[each.heading] = meaning
        judgment.guessed.extend(each.heading for each in best if each.known is not meaning)
    by_heading = recognize([each.heading for each in columns if each.values])
    judgment.belied.extend(each for each in by_heading if each not in judgment.meanings)
    return judgment


def _prefix(headings: list[str]) -> str:
    """What a geocoder or a join put before the list's own headings, as in "USER_NAME"."""
    for heading in headings:
        named = re.fullmatch(r"(?i)(\w+[_./])name", heading)
        if named and not _SOMEONE_ELSE.search(name_key(heading)):
            if sum(each.startswith(named[1]) for each in headings) >= SHARING_A_PREFIX:
                return named[1]
    return ""


def _could_be(meaning: Meaning, text: str) -> bool:
    try:
        if meaning in _TESTS:
            return bool(_TESTS[meaning](text))
        _READERS.get(meaning, cells.read_flag)(text)
    except ValueError:
        return False
    return True


def _suggests(column: _Column, meaning: Meaning) -> bool:
    """Whether a column is worth weighing for a meaning that its heading does not state."""
    if column.known and not (is_vague(column.heading) and column.fit(column.known) < 0.5):
        return False
    return any(_signs(column, meaning)) and column.fit(meaning) > 0.6


def _signs(column: _Column, meaning: Meaning) -> Iterator[bool]:
    is_hinted = column.hints_at(meaning)
    is_its_own = not _SOMEONE_ELSE.search(name_key(column.heading))
    if meaning is Meaning.ID:
        counts_rows = all(str(n) in column.typed for n in range(1, column.rows + 1))
        yield is_hinted and column.distinct > 0.9 and column.filled > MOSTLY and not counts_rows
    elif meaning is Meaning.NAME:
        could_name = is_its_own and not column.hints_at(Meaning.TYPE)
        holds_names = is_hinted or (could_name and column.share(kind_named) > 0.5)
        yield holds_names and column.distinct > 0.5
    elif meaning is Meaning.TYPE:
        yield is_hinted
        repeats = column.rows >= ROWS_TO_TELL_A_TYPE and column.distinct <= 0.75
        yield is_its_own and repeats and bool(column.kinds & {Kind.NO_HOSPITAL, Kind.SPECIALTY})
    else:
        yield is_hinted
        yield is_its_own and meaning in _TELLING and column.share(_TELLING[meaning].search) > 0


def _will_do(column: _Column, meaning: Meaning) -> bool:
    """Under a plain heading, values that do not fit are reported row by row."""
    if not column.values:
        return True
    if meaning is Meaning.ID:
        return column.distinct > 0.5 or column.rows < 3
    if meaning is Meaning.TYPE and column.known is meaning:
        return True
    return not is_vague(column.heading) or column.fit(meaning) >= 0.5


def _merit(column: _Column, meaning: Meaning) -> tuple[float, ...]:
    fit = column.fit(meaning)
    by_values: tuple[float, ...]
    match meaning:
        case Meaning.ID:
            is_whole = column.distinct >= 1 and column.filled > MOSTLY
            by_values = (bool(column.values) and name_key(column.heading) == "id", is_whole)
        case Meaning.NAME:
            by_values = (fit >= 0.5, column.filled > 0.5, column.distinct > 0.5)
        case Meaning.LATITUDE | Meaning.LONGITUDE:
            by_values = (round(fit * column.filled, 1),)
        case Meaning.TYPE:
            tells_apart = bool(column.kinds - {Kind.HOSPITAL, None})
            by_values = (fit * column.filled >= 0.5, tells_apart, Kind.GENERAL in column.kinds)
        case _:
            by_values = (fit >= 0.5,)
    if column.known is meaning:
        return (*by_values, -column.rank)
    liking = column.share(kind_named) if meaning is Meaning.NAME else fit
    liking *= column.filled
    return (*by_values, -UNKNOWN_HEADING, round(liking, 1), column.hints_at(meaning), liking)
