"""Times that a person gives, for something that has already happened."""

from datetime import datetime, timedelta

from apps.core.refusals import Refusal
from apps.incidents.change import Change

LONGEST_HEAD_START = timedelta(days=1)


def check_time(
    change: Change, moment: datetime | None, *, field: str, departed_at: datetime | None = None
) -> None:
    if moment is None:
        return
    # Clocks differ a little, and paper is written to the minute.
    if moment > change.after(minutes=2):
        raise Refusal("That time is still to come.", field=field)
    if moment < change.incident.started_at - LONGEST_HEAD_START:
        raise Refusal("That is more than a day before the incident.", field=field)
    if departed_at and moment < departed_at:
        raise Refusal("It cannot arrive before it departs.", field=field)
