"""CSV, workbooks and GeoJSON, each turned into a grid of text."""

import csv
import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from statistics import fmean
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from apps.core.refusals import Refusal
from apps.regions.lists.names import name_key

Grid = list[list[str]]

MOST_MEGABYTES = 64
MOST_BYTES = MOST_MEGABYTES * 1024 * 1024
MOST_CELLS = 10_000_000
# Text that needs an apostrophe before it: a formula, or what already looks guarded by one.
NEEDS_GUARD = re.compile(r"'*[=+\-@\t\r]|'+\d+$")
ZIP_MARK = b"PK\x03\x04"
OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"


def csv_rows(text: str, separator: str, *, strict: bool = True) -> Iterator[list[str]]:
    text = re.sub(rf'" +(?=[{re.escape(separator)}\n]|$)', '"', text)
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict
    )
    line = 1
    try:
        for row in reader:
            yield [_unguarded(cell) if cell[:1] in "'=" else cell for cell in row]
            line = reader.line_num + 1
    except csv.Error:
        raise Refusal(f"Line {line} has a quotation mark that is not closed properly.") from None


def _unguarded(cell: str) -> str:
    """Without what keeps a spreadsheet from running a cell, or from dropping its zeros."""
    if cell.startswith("'") and NEEDS_GUARD.match(cell):
        return cell[1:]
    return kept[1] if (kept := re.fullmatch(r'="([^"]*)"', cell)) else cell


def workbook_grids(content: bytes) -> dict[str, Grid]:
    """Each visible sheet, by its name."""
    try:
        if content.startswith(ZIP_MARK):
            _check_unpacked_size(content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return {
            sheet.name: [
                [_text(cell) for cell in row]
                for row in workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            ]
            for sheet in workbook.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible
        }
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        raise Refusal(
            "The workbook is damaged, or has a password. Save it again as .xlsx or CSV."
        ) from None


def _check_unpacked_size(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
            raise Refusal(f"It unpacks to more than the limit of {MOST_MEGABYTES} MB.")
        if "xl/workbook.xml" not in archive.namelist():
            raise Refusal("It is not an Excel workbook. Save the list as .xlsx or CSV.")
        # Reading stops at the size that a part declares, and fails if that was untrue.
        cells = sum(_cells_spanned(archive.read(part)) for part in archive.infolist())
    if cells > MOST_CELLS:
        raise Refusal(
            f"It spans more than the limit of {MOST_CELLS:,} cells. "
            "Delete what lies far below or to the right of the list."
        )


def _cells_spanned(xml: bytes) -> int:
    """One stray value in a far corner makes the reader allocate every cell up to it."""
    height, columns = 0, {b"A"}
    for cell in re.finditer(rb""" r=["']([A-Z]{1,3})(\d{1,9})["'][^<>/]*>""", xml):
        columns.add(cell[1])
        height = max(height, int(cell[2]))
    letters = max(columns, key=lambda column: (len(column), column))
    return height * sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))


def json_grid(text: str) -> Grid:
    """GeoJSON features, or plain objects, under a row of their keys."""
    try:
        document = json.loads(text)
        if isinstance(document, dict):
            document = [document] if "geometry" in document else document["features"]
        records = [_record(each) for each in document]
    except json.JSONDecodeError as error:
        raise Refusal(f"Line {error.lineno} is not valid JSON: {error.msg}.") from None
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise Refusal("It is JSON, but not a GeoJSON collection of features.") from None
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) * len(records) > MOST_CELLS:
        raise Refusal(f"It spans more than the limit of {MOST_CELLS:,} cells.")
    return [keys, *([_text(record.get(key)) for key in keys] for record in records)]


def _record(feature: dict[str, Any]) -> dict[str, Any]:
    if not feature.keys() & {"properties", "geometry"}:
        return feature
    record = dict(feature.get("properties") or {})
    # Beside an OBJECTID or FID, a feature's id only repeats that row number.
    if "id" in feature and not {"id", "objectid", "fid"} & set(map(name_key, record)):
        record["id"] = feature["id"]
    if points := list(_points((feature.get("geometry") or {}).get("coordinates"))):
        for index, axis in enumerate(["geometry longitude", "geometry latitude"]):
            values = [point[index] for point in points]
            record[axis] = fmean(values) if len(values) > 1 else values[0]
    return record


def _points(coordinates: list[Any] | None) -> Iterator[list[Any]]:
    """A point itself, or the corners of a building's outline."""
    if coordinates and isinstance(coordinates[0], list):
        for part in coordinates:
            yield from _points(part)
    elif coordinates:
        yield coordinates


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
