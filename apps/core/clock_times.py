"""A time as it is written on paper or in a radio log: 1405, 14:05:30, 2026-12-18 01:30 PST."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, tzinfo

_PATTERN = re.compile(
    r"(?:(?P<day>\d{4}-\d\d?-\d\d?)(?: +|T))?"
    r"(?:(?P<hour>\d\d?):(?P<minute>\d\d?)(?::(?P<second>\d\d?)(?:[.,]\d+)?)?"
    r"|(?P<digits>\d{3,4}))"
    r" *(?P<zone>[A-Z]{2,5})?"
)


def readings(text: str, *, zone: tzinfo, days: Iterable[date]) -> list[datetime]:
    """Every moment that the text could mean, in order. None, if it is not a time.

    One with no date is read on each of `days`. An hour comes twice when the clocks go back, unless
    its zone, such as PDT, says which is meant.
    """
    try:
        typed, zone_name = _on_each_day(text.strip().upper(), days)
        local = [
            each.replace(tzinfo=each.tzinfo or zone, fold=fold, microsecond=0)
            for each in typed
            for fold in (0, 1)
        ]
        return sorted(
            {each.astimezone(UTC) for each in local if zone_name in {None, each.tzname()}}
        )
    except (ValueError, OverflowError):
        return []


def _on_each_day(text: str, days: Iterable[date]) -> tuple[list[datetime], str | None]:
    if match := _PATTERN.fullmatch(text):
        if match["digits"]:
            at = time(*divmod(int(match["digits"]), 100))
        else:
            at = time(int(match["hour"]), int(match["minute"]), int(match["second"] or 0))
        if match["day"]:
            days = [date(*map(int, match["day"].split("-")))]
        return [datetime.combine(day, at) for day in days], match["zone"]
    try:
        return [datetime.combine(day, time.fromisoformat(text)) for day in days], None
    except ValueError:
        return [datetime.fromisoformat(text)], None
