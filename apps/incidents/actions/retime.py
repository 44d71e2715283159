"""A load is due at another time than its receiver was told."""

from datetime import datetime, timedelta

from apps.incidents.actions.assign import announce_again, expect
from apps.incidents.change import Change
from apps.incidents.models import Load
from apps.notifications.models import Kind

WORTH_TELLING_MINUTES = 5


def tell_new_time(change: Change, load: Load, *, was: datetime | None, text: str) -> None:
    """It rings if a red would be at the door before the team is."""
    is_sooner = (
        was and load.due_at and was - load.due_at >= timedelta(minutes=WORTH_TELLING_MINUTES)
    )
    if is_sooner and load.counts.red:
        announce_again(change, load, load.aboard, news="SOONER than it was:")
    elif load.destination_id and load.due_at:
        said = f"{text} {change.incident.clock_time(load.due_at)}."
        change.tell.receiver(load.destination_id, Kind.MESSAGE, said, load=load)


def retime(change: Change, load: Load, minutes: int) -> bool:
    """Store its new minutes. Say if they differ by enough for its receiver to have been told."""
    was, by = load.due_at, abs(minutes - (load.eta_minutes or 0))
    if minutes != load.eta_minutes:
        load.eta_minutes = minutes
        expect(change, load)
        load.save()
    if is_news := by >= WORTH_TELLING_MINUTES:
        tell_new_time(change, load, was=was, text=f"{load} is now due at")
    return is_news
