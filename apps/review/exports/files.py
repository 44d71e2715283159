"""A form as a file that a spreadsheet opens right, and in which text stays text."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from apps.core.counts import COLORS, Counts
from apps.core.refusals import NotFound
from apps.incidents.models import Incident
from apps.review.exports.forms import FilledForm
from apps.review.exports.tables import ByColor, Cell


@dataclass(frozen=True)
class Heading:
    """For a table that belongs to no incident."""

    name: str
    title: str


Plain = str | float | None
Rows = Sequence[Sequence[Plain]]
Writer = Callable[[Rows, FilledForm | Heading], bytes]

FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
WIDEST_COLUMN = 420  # Pixels.


def check_format(ending: str) -> None:
    if ending not in FORMATS:
        raise NotFound("There is no such format. Use csv or xlsx.")


def as_file(form: FilledForm, ending: str) -> HttpResponse:
    # Each row names its incident, so that a drill's rows still say so once pasted elsewhere.
    rows: Rows = [
        [*_plain(form.table.columns, form.incident), "Incident"],
        *([*_plain(row, form.incident), str(form.incident)] for row in form.table.rows),
    ]
    write, content_type = FORMATS[ending]
    part = f"-{slugify(form.whose)}" if form.hospital else ""
    return download(write(rows, form), content_type, form.incident, f"{form.name}{part}.{ending}")


def as_sheet(rows: Rows, heading: Heading, ending: str) -> HttpResponse:
    check_format(ending)
    write, content_type = FORMATS[ending]
    return _attachment(write(rows, heading), content_type, f"{heading.name}.{ending}")


def download(
    content: bytes | str, content_type: str, incident: Incident, name: str
) -> HttpResponse:
    kind = "DRILL" if incident.drill else "incident"
    return _attachment(content, content_type, f"{kind}-{incident.pk}-{name}")


def _attachment(content: bytes | str, content_type: str, name: str) -> HttpResponse:
    disposition = content_disposition_header(True, name) or ""
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def _plain(cells: Sequence[Cell], incident: Incident) -> Iterator[Plain]:
    for cell in cells:
        match cell:
            case ByColor():
                yield from (f"{cell} {incident.plan.words.color(color)}" for color in COLORS)
            case Counts():
                yield from (count for _, count in cell.items())
            case datetime():  # As text: a spreadsheet's dates cannot tell autumn's 01:30s apart.
                yield f"{cell.astimezone(incident.zone):%Y-%m-%d %H:%M %Z}"
            case _:
                yield cell


def _csv(rows: Rows, form: FilledForm | Heading) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel garbles accents.


def _xlsx(rows: Rows, form: FilledForm | Heading) -> bytes:
    from xlsxwriter import Workbook  # Too slow for the start-up path.

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet(form.name.capitalize())
        heading = workbook.add_format({"bold": True, "bottom": 1})
        text = workbook.add_format({"num_format": "@"})  # So that editing a tag keeps its zeros.
        for line, row in enumerate(rows):
            for column, cell in enumerate(row):
                if isinstance(cell, int | float):
                    sheet.write_number(line, column, cell)
                elif cell:
                    # The writer takes text within these marks for XML of its own.
                    is_marked = cell.startswith("<r>") and cell.endswith("</r>")
                    plain = f"{cell} " if is_marked else cell
                    sheet.write_string(line, column, plain, text if line else heading)
        sheet.freeze_panes(1, 1)
        sheet.autofit(WIDEST_COLUMN)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        is_drill = isinstance(form, FilledForm) and form.incident.drill
        sheet.set_header(f"&L{'DRILL: ' * is_drill}{form.title}&RPage &P of &N")
    return content.getvalue()


FORMATS: dict[str, tuple[Writer, str]] = {
    "csv": (_csv, "text/csv; charset=utf-8"),
    "xlsx": (_xlsx, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}
