"""Filters and tags that every template has."""

from datetime import datetime

from django import template
from django.conf import settings
from django.utils import timezone

from apps.core import clock
from apps.core.counts import Counts
from apps.core.text import duration
from apps.web.edition import edition

register = template.Library()
register.simple_tag(edition, name="edition")


@register.simple_tag
def is_demo() -> bool:
    return bool(settings.DRILLS_ONLY)


@register.filter
def clock_time(moment: datetime | None) -> str:
    """With its zone, since one hour comes twice each autumn."""
    return f"{timezone.localtime(moment):%H:%M %Z}" if moment else ""


@register.filter
def date_time(moment: datetime | None) -> str:
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M %Z}" if moment else ""


@register.filter
def day_and_time(moment: datetime) -> str:
    """With its day, unless that is today."""
    is_today = timezone.localdate(moment) == timezone.localdate(clock.now())
    return clock_time(moment) if is_today else f"{timezone.localtime(moment):%b %d, %H:%M %Z}"


@register.filter
def age(moment: datetime | None) -> str:
    """How long ago, to the minute: a board that changed every second would never hold still."""
    if moment is None:
        return ""
    seconds = (clock.now() - moment).total_seconds()
    return duration(seconds) if seconds >= 60 else "<1 min"


@register.filter
def minutes_until(moment: datetime) -> int:
    return max(0, round((moment - clock.now()).total_seconds() / 60))


@register.inclusion_tag("web/counts.html")
def counts(value: Counts, zeros: bool = False) -> dict[str, object]:
    """Counts as colored chips, each with its letter."""
    return {"chips": [(color, count) for color, count in value.items() if count or zeros]}
