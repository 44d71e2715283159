"""Patients who had left the scene, over time, by color."""

from collections import Counter
from datetime import datetime
from itertools import accumulate

from django.utils.safestring import SafeString

from apps.core.counts import Triage
from apps.review.charts.drawing import WIDTH, Drawing, Scale, TimeAxis, round_ticks
from apps.review.report.figures import Figures

TOP, BOTTOM, LEFT, RIGHT = 42, 230, 44, WIDTH - 130
LINE_HEIGHT = 17


def draw(figures: Figures) -> SafeString:
    incident, totals, words = figures.incident, figures.transported, figures.incident.plan.words
    moments = [figures.began_at, *(trip.left_at for trip in figures.transports)]
    x = TimeAxis(moments, incident.zone, LEFT, RIGHT - 16)
    ticks = round_ticks(max(count for _, count in totals.items()))
    y = Scale(ticks[-1], BOTTOM, TOP)
    by = incident.clock_time(max(moments))
    label = f"Patients transported over time: {words.say(totals)} by {by}."
    drawing = Drawing(BOTTOM + 28, label=label)
    drawing.text(0, 12, "Patients who had left the scene", "faint")
    x.draw(drawing, top=BOTTOM - 5, bottom=BOTTOM)
    for tick in ticks:
        drawing.line(LEFT, y(tick), RIGHT, y(tick), "grid" if tick else "axis")
        drawing.text(LEFT - 8, y(tick), str(tick), "faint end")
    for color in reversed(totals.colors):  # Red is drawn last, and so lies on top.
        steps = "".join(f"H{x(at):.1f}V{y(n):.1f}" for at, n in _running_total(figures, color))
        path = f"M{LEFT} {BOTTOM}{steps}H{RIGHT}"
        drawing.add("path", f"casing {color}", d=path)
        drawing.add("path", f"series {color}", d=path)
    floor = float(BOTTOM + LINE_HEIGHT)
    for color in sorted(totals.colors, key=lambda color: totals[color]):
        floor = min(y(totals[color]), floor - LINE_HEIGHT)  # Labels stack where lines end together.
        drawing.add("circle", f"fill {color}", cx=RIGHT + 12, cy=floor, r=5)
        drawing.text(RIGHT + 22, floor, f"{totals[color]} {words.color(color)}", "strong")
    return drawing.finish()


def _running_total(figures: Figures, color: Triage) -> list[tuple[datetime, int]]:
    left = Counter[datetime]()
    for trip in figures.transports:
        left[trip.left_at] += trip.counts[color]
    moments = sorted(+left)
    return list(zip(moments, accumulate(left[at] for at in moments), strict=True))
