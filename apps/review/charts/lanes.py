"""The timeline: a lane for control, and one for each hospital."""

from collections.abc import Sequence

from django.utils.safestring import SafeString

from apps.core.counts import COLORS
from apps.incidents import events
from apps.review.charts.drawing import NAMES, ROW, WIDTH, Drawing, TimeAxis, by_page
from apps.review.history.record import Entry
from apps.review.report.figures import Figures, Receiver

LETTER = 7.5  # About the width of one.
MARKED = (events.TallyReported, events.TallyDeclined, events.TallyDefaulted, events.OutageBegan)


def draw(figures: Figures) -> list[SafeString]:
    incident = figures.incident
    marks = [entry for entry in figures.record.entries if isinstance(entry.happening, MARKED)]
    # The axis stops at the last thing done: an incident may stay open for hours after that.
    moments = [
        figures.began_at,
        *(at for _, at in figures.control),
        *(entry.at for entry in marks),
        *(each.answer.asked_at for each in figures.receivers if each.answer.asked_at),
        *(trip.left_at for trip in figures.journeys),
    ]
    x = TimeAxis(moments, incident.zone, NAMES + 12, WIDTH - 32)
    return [_page(figures, part, marks, x) for part in by_page(figures.receivers)]


def _page(
    figures: Figures, receivers: Sequence[Receiver], marks: list[Entry], x: TimeAxis
) -> SafeString:
    bottom = ROW * (len(receivers) + 1)
    label = "When each hospital was polled, answered and was sent loads. The tables give the times."
    drawing = Drawing(bottom + 28, label=label)
    x.draw(drawing, top=0, bottom=bottom)
    _control(drawing, figures, x)
    for place, receiver in enumerate(receivers, start=1):
        y = ROW * (place + 0.5)
        drawing.line(0, y - ROW / 2, WIDTH, y - ROW / 2, "grid")
        drawing.name(y, receiver.row.spoken)
        if asked := receiver.answer.asked_at:
            answered = receiver.answer.answered_at
            look = "waiting" if answered else "waiting silent"
            drawing.line(x(asked), y, x(answered or figures.until), y, look)
            drawing.line(x(asked), y - 7, x(asked), y + 7, "limit")
        for entry in marks:
            if getattr(entry.happening, "hospital", None) == receiver.row.id:
                _mark(drawing, figures, entry, x(entry.at), y)
        _loads(drawing, figures, receiver, x, y)
    drawing.line(0, bottom, WIDTH, bottom, "axis")
    return drawing.finish()


def _control(drawing: Drawing, figures: Figures, x: TimeAxis) -> None:
    y = ROW / 2
    drawing.name(y, "Control", "strong")
    ends = [*(at for _, at in figures.control), figures.until]
    drawing.line(x(figures.began_at), y, x(ends[0]), y, "waiting")
    for (name, began), ended in zip(figures.control, ends[1:], strict=True):
        drawing.bar(x(began), x(ended), y, 20, "tenure", hint=name)
        if (room := int((x(ended) - x(began) - 12) / LETTER)) > 3:
            drawing.text(x(began) + 6, y, name if len(name) <= room else f"{name[: room - 1]}…")


def _mark(drawing: Drawing, figures: Figures, entry: Entry, x: float, y: float) -> None:
    hint = f"{figures.incident.clock_time(entry.at)}: {figures.timeline.line(entry).text}"
    match entry.happening:
        case events.TallyReported():
            drawing.diamond(x, y, "answer", hint)
        case events.TallyDefaulted():
            drawing.diamond(x, y, "answer default", hint)
        case events.OutageBegan(lost=None):
            drawing.cross(x, y, "closure", hint)


def _loads(drawing: Drawing, figures: Figures, receiver: Receiver, x: TimeAxis, y: float) -> None:
    """The most urgent are drawn last, so that none is hidden where loads crowd."""
    incident = figures.incident
    trips = [(trip.counts.colors[0], trip) for trip in receiver.trips if trip.counts.total]
    for color, trip in sorted(trips, key=lambda each: -COLORS.index(each[0])):
        aboard = incident.plan.words.say(trip.counts)
        hint = f"{incident.clock_time(trip.left_at)}: {trip.unit} with {aboard}."
        drawing.add("circle", f"fill {color}", hint=hint, cx=x(trip.left_at), cy=y, r=8.5)
        drawing.text(x(trip.left_at), y, color[0].upper(), f"letter middle {color}")
