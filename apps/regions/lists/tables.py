"""Finds the table in a file: its headings, and the rows under them."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from apps.core.refusals import Refusal
from apps.core.text import listing
from apps.regions.lists import formats
from apps.regions.lists.cells import tidy
from apps.regions.lists.columns import recognize
from apps.regions.lists.decoding import decode

MOST_ROWS = 200_000
MOST_COLUMNS = 500
ROWS_SEARCHED = 50
CHARACTERS_SEARCHED = 50_000
SEPARATORS = ",;\t|"
MARKS_TRIED = 100
DECIMAL = re.compile(r"\s*-?\d+[.,]\d{2,}\s*")


@dataclass(frozen=True)
class Table:
    name: str
    headings: list[str]
    rows: dict[int, list[str]]
    """By the number that a spreadsheet shows. In GeoJSON, the first feature is row 1."""
    notes: list[str]

    def cell(self, row: int, heading: str) -> str:
        """Blank where the row ends before it."""
        cells, index = self.rows[row], self.headings.index(heading)
        return tidy(cells[index]) if index < len(cells) else ""


def open_table(path: Path, *, encoding: str = "") -> Table:
    with path.open("rb") as file:
        return read_table(file.read(formats.MOST_BYTES + 1), name=path.name, encoding=encoding)


def read_table(content: bytes, *, name: str, encoding: str = "") -> Table:
    """The content decides the format where it can, since a file's ending is often wrong."""
    try:
        return _read(content, name, encoding)
    except Refusal as refusal:
        raise cannot_import(name, str(refusal)) from None


def cannot_import(name: str, cause: str) -> Refusal:
    return Refusal(f"{name} cannot be imported. {cause}", field="file")


def _read(content: bytes, name: str, encoding: str) -> Table:
    if len(content) > formats.MOST_BYTES:
        raise Refusal(f"It is larger than the limit of {formats.MOST_MEGABYTES} MB.")
    if content.startswith((formats.ZIP_MARK, formats.OLD_EXCEL_MARK)):
        return _best_sheet(formats.workbook_grids(content), name)
    text, notes = decode(content, encoding)
    if re.match(r"\s*(\[\s*)?\{", text) or name.lower().endswith("json"):
        return _table(formats.json_grid(text), name, notes, first_row=0)
    return _table(formats.csv_rows(text, _separator(text[:CHARACTERS_SEARCHED])), name, notes)


def _separator(start: str) -> str:
    """The one that gives the best headings: a usual one, or any that splits every row alike."""

    def rows(separator: str) -> formats.Grid:
        split = formats.csv_rows(start, separator, strict=False)
        return list(islice(filter(any, split), ROWS_SEARCHED))

    lines = start.split("\n")[:ROWS_SEARCHED]
    on_lines = Counter(mark for line in lines for mark in sorted(set(line)))
    others = [
        mark
        for mark, count in on_lines.most_common(MARKS_TRIED)
        if count > 1 and not re.fullmatch(rf'[A-Za-z0-9"{SEPARATORS}]', mark)
    ]
    possible = [*SEPARATORS, *(mark for mark in others if _are_alike(rows(mark)))]
    return max(possible, key=lambda each: _head(rows(each)))


def _are_alike(rows: formats.Grid) -> bool:
    """Under any title, and but for a last line that may be a footer or cut off."""
    headings, *under = rows[rows.index(max(rows, key=_likeness)) :] if rows else [[]]
    return {len(row) for row in under[:-1] or under} == {len(headings)} and len(headings) > 1


def _best_sheet(grids: dict[str, formats.Grid], name: str) -> Table:
    known = {sheet: _head(grid)[0] for sheet, grid in grids.items()}
    best = max(known, key=known.__getitem__, default="")
    others = [repr(sheet) for sheet in known if sheet != best and known[sheet] > 1]
    notes = [f"Only the sheet {best!r} was read, not {listing(others)}."] if others else []
    return _table(grids.get(best, []), name, notes)


def _head(rows: Iterable[list[str]]) -> tuple[int, int]:
    """How much the best of the first rows looks like headings."""
    return max(map(_likeness, islice(rows, ROWS_SEARCHED)), default=(0, 0))


def _likeness(row: list[str]) -> tuple[int, int]:
    """Its known headings, and failing those, its width. One alone may be a title or a value."""
    if any(map(DECIMAL.fullmatch, row)):
        return (0, 0)
    known = len(recognize(row[:MOST_COLUMNS]))
    return (known, 0) if known > 1 else (0, sum(1 for cell in row if cell.strip()))


def _table(grid: Iterable[list[str]], name: str, notes: list[str], first_row: int = 1) -> Table:
    filled = ((number, row) for number, row in enumerate(grid, first_row) if "".join(row).strip())
    rows = list(islice(filled, MOST_ROWS + ROWS_SEARCHED + 1))
    if len(rows) < 2:
        raise Refusal("It needs a row of headings, and at least one hospital under it.")
    top = max(range(min(len(rows), ROWS_SEARCHED)), key=lambda index: _likeness(rows[index][1]))
    if len(rows) - top - 1 > MOST_ROWS:
        raise Refusal(f"It has more than the limit of {MOST_ROWS:,} rows.")
    headings = rows[top][1]
    if any(headings[MOST_COLUMNS:]):
        raise Refusal(f"It has more than the limit of {MOST_COLUMNS} columns.")
    return Table(name, _distinct(headings[:MOST_COLUMNS]), dict(rows[top + 1 :]), notes)


def _distinct(headings: list[str]) -> list[str]:
    """Headings that can each be named, in order to map them by hand."""
    seen: Counter[str] = Counter()
    names = []
    for number, heading in enumerate(map(tidy, headings), start=1):
        seen[heading] += 1
        if not heading:
            names.append(f"column {number}")
        else:
            names.append(heading if seen[heading] == 1 else f"{heading} (column {number})")
    return names
