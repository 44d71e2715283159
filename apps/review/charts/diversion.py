"""Hours of diversion: a row for each hospital and a bar for each month, all on one scale."""

from collections.abc import Sequence

from django.utils.safestring import SafeString

from apps.review.charts.drawing import NAMES, ROW, WIDTH, Drawing, Scale, by_page
from apps.review.queries.diversion import HospitalHours

TOTALS = 64  # The width of the last column.
MONTH = (WIDTH - NAMES - TOTALS) / 12
BAR = 18
LABEL = "Hours of diversion by hospital and month. The spreadsheet has the figures."


def draw(hospitals: Sequence[HospitalHours]) -> list[SafeString]:
    diverted = [each for each in hospitals if each.total.diverting]
    most = max((month.diverting for each in diverted for month in each.months.values()), default=0)
    return [_page(part, Scale(most, 0, ROW - 4)) for part in by_page(diverted)]


def _page(hospitals: Sequence[HospitalHours], height: Scale) -> SafeString:
    drawing = Drawing(ROW * (len(hospitals) + 1) + 1, label=LABEL)
    for month in hospitals[0].months:
        drawing.text(NAMES + MONTH * (month.month - 1), ROW / 2, f"{month:%b}", "faint")
    drawing.text(WIDTH, ROW / 2, "Total", "faint end")
    for place, each in enumerate(hospitals, start=2):
        floor = ROW * place
        drawing.line(0, floor, WIDTH, floor, "grid")
        drawing.name(floor - ROW / 2, each.hospital.spoken_name)
        drawing.text(WIDTH, floor - 9, f"{_figure(each.total.diverting)} h", "strong end")
        for month, hours in each.months.items():
            if hours.diverting:
                left, tall = NAMES + MONTH * (month.month - 1), max(1, height(hours.diverting))
                hint = f"{month:%B}: {hours.diverting:.1f} h"
                drawing.bar(left, left + BAR, floor - tall / 2, tall, "dot", hint)
                drawing.text(left + BAR + 3, floor - 9, _figure(hours.diverting), "faint")
    return drawing.finish()


def _figure(hours: float) -> str:
    return f"{hours:.1f}" if hours < 10 else f"{hours:.0f}"
