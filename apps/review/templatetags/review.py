from datetime import datetime, timedelta

from django import template
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.html import format_html

from apps.accounts.models import Grant
from apps.core import lengths
from apps.core.care import LEVEL_NAMES
from apps.core.counts import Counts
from apps.review.exports.tables import Cell
from apps.review.history.record import Record
from apps.review.models import Improvement
from apps.review.queries.improvements import open_to
from apps.web.filters import clock_time, counts, date_time

register = template.Library()


@register.filter
def spelled(span: timedelta | None) -> str:
    return "" if span is None else lengths.length(span)


@register.filter
def since(moment: datetime | None, start: datetime | None) -> str:
    return lengths.length(moment - start) if moment and start else ""


@register.filter
def to_the_second(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%H:%M:%S %Z}"


@register.filter
def on_day_of(moment: datetime, start: datetime) -> str:
    """The time, with its date if that is another day's."""
    day = timezone.localdate(moment)
    return f"{'' if day == timezone.localdate(start) else day} {to_the_second(moment)}".lstrip()


@register.filter
def on_paper(cell: Cell, start: datetime) -> str:
    """A form's cell. The heading has the incident's date, so only another day's is repeated."""
    match cell:
        case Counts():
            return render_to_string("web/counts.html", counts(cell, zeros=True))
        case datetime():
            is_that_day = timezone.localdate(cell) == timezone.localdate(start)
            said = clock_time(cell) if is_that_day else date_time(cell)
            return format_html('<span class="whole">{}</span>', said)
    return "" if cell is None else str(cell)


@register.filter
def named_in(hospital_id: str | None, record: Record) -> str:
    """A hospital's name as the incident had it."""
    return record.name(hospital_id) if hospital_id else ""


@register.filter
def travel(minutes: int | None) -> str:
    return "No road" if minutes is None else f"{minutes} min"


@register.filter
def level_name(level: int | None) -> str:
    return LEVEL_NAMES.get(level or 0, "")


@register.simple_tag
def open_improvements(grant: Grant) -> list[Improvement]:
    return open_to(grant.actor)
