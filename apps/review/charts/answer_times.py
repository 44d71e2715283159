"""Every answer that each hospital gave to a poll, on one scale of minutes."""

from collections.abc import Sequence

from django.utils.safestring import SafeString

from apps.core.lengths import length
from apps.review.charts.drawing import (
    NAMES,
    ROW,
    WIDTH,
    Drawing,
    Scale,
    by_page,
    round_ticks,
)
from apps.review.queries.answers import AnswerTimes

MOST_MINUTES = 15  # Later answers stand at the edge, or they would squeeze the rest together.


def draw(hospitals: Sequence[AnswerTimes]) -> list[SafeString]:
    polled = [each for each in hospitals if each.polls]
    slowest = max((each.slowest.total_seconds() / 60 for each in polled if each.slowest), default=0)
    ticks = round_ticks(min(slowest, MOST_MINUTES), about=8)
    if not any(each.answers for each in polled):
        return []
    return [_page(part, ticks, is_cut=slowest > ticks[-1]) for part in by_page(polled)]


def _page(hospitals: Sequence[AnswerTimes], ticks: range, *, is_cut: bool) -> SafeString:
    bottom, x = ROW * len(hospitals), Scale(60 * ticks[-1], NAMES + 12, WIDTH - 140)
    drawing = Drawing(bottom + 28, label="Minutes to answer each poll. The table has the figures.")
    for tick in ticks:
        more = "+" if is_cut and tick == ticks[-1] else ""
        drawing.line(x(60 * tick), 0, x(60 * tick), bottom, "grid")
        drawing.text(x(60 * tick), bottom + 14, f"{tick}{more} min", "faint middle")
    for place, hospital in enumerate(hospitals):
        y = ROW * (place + 0.5)
        drawing.line(0, y + ROW / 2, WIDTH, y + ROW / 2, "grid")
        drawing.name(y, hospital.name)
        for took in hospital.answers:
            at = x(min(took.total_seconds(), x.most))
            drawing.add("circle", "dot", hint=length(took), cx=at, cy=y, r=5)
        if hospital.median is not None:
            at = x(min(hospital.median.total_seconds(), x.most))
            drawing.line(at, y - 10, at, y + 10, "limit")
        if hospital.unanswered:
            drawing.text(WIDTH, y, f"{hospital.unanswered} unanswered", "strong over end")
    return drawing.finish()
