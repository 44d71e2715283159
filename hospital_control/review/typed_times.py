"""A time as it is copied from a radio log: 1405, 14:05, 14:05:30 or 2026-12-18 14:05."""

from datetime import UTC, datetime, timedelta

from django.utils.dateparse import parse_datetime, parse_time

from hospital_control.core import clock
from hospital_control.core.refusals import Refusal
from hospital_control.incidents.models import Incident

REST_OF_SECOND = timedelta(microseconds=999_999)


def read_time(text: str, incident: Incident) -> list[datetime]:
    """The moments that it could mean, in order: an hour comes twice when the clocks go back.

    Each is the end of its second, so as to take in all that happened within it.
    """
    try:
        readings = {
            typed.replace(tzinfo=typed.tzinfo or incident.zone, fold=fold).astimezone(UTC)
            for typed in _on_each_day(text, incident)
            for fold in (0, 1)
        }
    except (ValueError, OverflowError):
        raise Refusal("Give a time as 14:05, or with its date as 2026-12-18 14:05.") from None
    seconds = sorted(each.replace(microsecond=0) for each in readings)
    past = [each + REST_OF_SECOND for each in seconds if each <= clock.now()]
    if not past:
        raise Refusal("That time is still to come.")
    if past[-1] < incident.started_at:
        began = incident.started_at.astimezone(incident.zone)
        raise Refusal(f"The incident began later, at {began:%H:%M:%S %Z on %Y-%m-%d}.")
    return [each for each in past if each >= incident.started_at]


def _on_each_day(text: str, incident: Incident) -> list[datetime]:
    if (time := parse_time(text)) is None:
        if (whole := parse_datetime(text)) is None:
            raise ValueError(text)
        return [whole]
    ends = (incident.started_at, incident.ended_at or clock.now())
    days = {each.astimezone(incident.zone).date() for each in ends}
    typed = [datetime.combine(day, time, incident.zone) for day in sorted(days)]
    return [typed[0], *(each for each in typed[1:] if each <= ends[1])]
