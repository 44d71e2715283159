"""Our own list format, which imports again unchanged."""

import csv
import io
from collections.abc import Iterable
from pathlib import PurePath

from apps.core.refusals import Refusal
from apps.regions.lists.columns import OWN_COLUMNS
from apps.regions.lists.formats import NEEDS_GUARD
from apps.regions.lists.report import Value
from apps.regions.models import Hospital


def as_record(hospital: Hospital) -> dict[str, Value]:
    record = {column.value: getattr(hospital, column.field) for column in OWN_COLUMNS}
    # A suggestion is left out, or importing the file would fix it for good.
    return record | ({} if hospital.short_name_chosen else {"short_name": ""})


def export_list(hospitals: Iterable[Hospital], *, name: str) -> bytes:
    """The content of a file called `name`, whose ending chooses CSV or a workbook."""
    write = {".csv": _csv, ".xlsx": _workbook}.get(PurePath(name).suffix.lower())
    if write is None:
        raise Refusal(f"{name} must end in .csv or .xlsx.", field="file")
    rows = [[_cell(value) for value in as_record(each).values()] for each in hospitals]
    return write([[column.value for column in OWN_COLUMNS], *rows])


def _cell(value: Value) -> Value:
    return ("yes" if value else "no") if isinstance(value, bool) else value


def _csv(rows: list[list[Value]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{cell}" if isinstance(cell, str) and NEEDS_GUARD.match(cell) else cell for cell in row]
        for row in rows
    )
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel garbles accents.


def _workbook(rows: list[list[Value]]) -> bytes:
    from xlsxwriter import Workbook  # Too slow for the start-up path.

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet("Hospitals")
        # Left to itself, the writer makes formulas and links of text that looks like them.
        sheet.add_write_handler(str, type(sheet).write_string)
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        sheet.freeze_panes(1, 2)
        sheet.autofit()
    return content.getvalue()
