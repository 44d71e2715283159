from datetime import datetime, timedelta

from django import template
from django.utils import timezone

from hospital_control.core.care import LEVEL_NAMES
from hospital_control.review import lengths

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
def travel(minutes: int | None) -> str:
    return "No road" if minutes is None else f"{minutes} min"


@register.filter
def level_name(level: int | None) -> str:
    return LEVEL_NAMES.get(level or 0, "")
