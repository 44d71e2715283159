"""Times that a person gives, for something that has already happened."""

from datetime import datetime, timedelta

from apps.core.refusals import Conflict, Refusal
from apps.incidents.access import Part
from apps.incidents.change import Change

LONGEST_HEAD_START = timedelta(days=1)
SOON = timedelta(hours=1)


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


def require_lately(change: Change, *, since: datetime | None = None) -> None:
    """After the end, the scene takes back its own slips at once. Later it would be prying."""
    ended_at = change.incident.ended_at
    if (
        ended_at
        and change.part is Part.SCENE
        and change.now > max(ended_at, since or ended_at) + SOON
    ):
        raise Conflict(f"{change.incident} ended over an hour ago. Ask control.")
