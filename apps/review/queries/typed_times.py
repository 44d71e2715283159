"""The moment of an incident that a typed time means."""

from datetime import datetime, timedelta

from apps.core import clock
from apps.core.clock_times import readings
from apps.core.refusals import Refusal
from apps.incidents.models import Incident

REST_OF_SECOND = timedelta(microseconds=999_999)


def read_time(text: str, incident: Incident) -> list[datetime]:
    """The moments that it could mean, in order: an hour comes twice when the clocks go back.

    Each is the end of its second, so as to take in all that happened within it.
    """
    zone, end = incident.zone, incident.ended_at or clock.now()
    first_day, last_day = (each.astimezone(zone).date() for each in (incident.started_at, end))
    on_last_day = readings(text, zone=zone, days=[last_day])
    found = {*readings(text, zone=zone, days=[first_day]), *(t for t in on_last_day if t <= end)}
    if not found:
        raise Refusal("Give a time as 14:05, or with its date as 2026-12-18 14:05.")
    past = [each + REST_OF_SECOND for each in sorted(found) if each <= clock.now()]
    if not past:
        raise Refusal("That time is still to come.")
    if past[-1] < incident.started_at:
        began = incident.started_at.astimezone(zone)
        raise Refusal(f"The incident began later, at {began:%H:%M:%S %Z on %Y-%m-%d}.")
    return [each for each in past if each >= incident.started_at]
