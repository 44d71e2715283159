"""Ringing once for each concern that appears, and stopping when it is no longer true."""

from django.db.models import QuerySet

from apps.accounts.actors import SYSTEM
from apps.allocation.troubles import Concern, Trouble
from apps.core.baked import baked
from apps.core.counts import Counts
from apps.incidents import access, events, wording
from apps.incidents.actions.divert import better_for
from apps.incidents.change import Change
from apps.incidents.models import Load, Raised
from apps.incidents.queries.concerns import concerns_of
from apps.incidents.queries.sheet import Sheet
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind, Notification

# Control hears of these even when the load's own warnings have just said so.
ALWAYS_TOLD = {Trouble.UNPLACED, Trouble.NO_DECON, Trouble.DECON_UNLISTED, Trouble.OVER_TALLY}
OF_WHO_IS_ABOARD = {Trouble.NOT_GOING, Trouble.RED_ON_A_BUS}  # No other hospital mends these.
# It has the transfer's patients, and its crew at the door.
FOR_THE_ORIGIN = {
    Trouble.BARRED,
    Trouble.NO_DECON,
    Trouble.RED_ON_A_BUS,
    Trouble.NO_CENTER,
    Trouble.NO_CARE,
    Trouble.CARE_UNLISTED,
}


def raise_concerns(change: Change, sheet: Sheet) -> None:
    incident = change.incident
    # A new load can only take places, so it bears on its own hospital alone. That must be quick.
    at = change.concerned if change.decided and not incident.is_over else None
    degrees = dict(_degrees(incident.pk, None if at is None else [*at, ""]))
    if at is not None and any(key.startswith(Trouble.CENTER_FREE.name) for key in degrees):
        at, degrees = None, dict(_degrees(incident.pk, None))
    found = [] if incident.is_over else concerns_of(sheet, at=at)
    present = {concern.key: concern for concern in found}
    known = {key for key in degrees.keys() & present.keys() if present[key].degree <= degrees[key]}
    if gone := degrees.keys() - known:
        past = incident.raised.filter(key__in=gone)
        settle(Notification.objects.filter(raised__in=past), at=change.now)
        past.delete()
    for key, concern in present.items():
        if key not in known:
            _raise(change, sheet, concern)
    incident.uncovered = sheet.uncovered if not incident.ended_at else Counts()


@baked
def _degrees(incident: int, at: list[str] | None) -> QuerySet[Raised, tuple[str, int]]:
    told = Raised.objects.filter(incident=incident)
    return (told if at is None else told.filter(hospital__in=at)).values_list("key", "degree")


def _raise(change: Change, sheet: Sheet, concern: Concern) -> None:
    before = len(change.tell.waiting)
    # Only control may put a center over its tally, and she has not seen another's answer.
    is_hers_to_weigh = concern.trouble is Trouble.PASSES_A_CENTER or concern.of_a_red_child
    is_unseen = is_hers_to_weigh and change.part is not access.Part.CONTROL
    if concern.load not in change.decided or concern.trouble in ALWAYS_TOLD or is_unseen:
        _tell(change, sheet, concern)
    told: list[Notification | None] = [*change.tell.waiting[before:]]
    change.raised += [
        Raised(
            incident=change.incident,
            key=concern.key,
            degree=concern.degree,
            hospital=concern.hospital or "",
            notification=notification,
        )
        for notification in told or [None]
    ]


def _tell(change: Change, sheet: Sheet, concern: Concern) -> None:
    tell, text, rings = change.tell, concern.text, concern.rings
    if concern.trouble is Trouble.UNCOUNTED:
        tell.scene(Kind.MESSAGE, text, alarm=True)
        return
    if concern.trouble is Trouble.UNCOVERED:
        change.record(events.Uncovered(counts=sheet.uncovered), by=SYSTEM)
    load = change.incident.loads.filter(pk=concern.load).first() if concern.load else None
    if load and load.origin_id and concern.trouble in FOR_THE_ORIGIN:
        note = change.note(concern.detail)
        tell.receiver(load.origin_id, Kind.MESSAGE, text, load=load, note=note, alarm=True)
    if concern.load in change.decided:
        is_hers = concern.trouble is Trouble.OVER_TALLY and change.part is access.Part.CONTROL
        if is_hers:
            rings = False
            tell.scene(Kind.MESSAGE, text, load=load)
    elif load and rings and concern.trouble not in OF_WHO_IS_ABOARD:
        text = f"{text} {_better(sheet, load)}".strip()
    tell.control(Kind.ESCALATION, text, load=load, note=change.note(concern.detail), alarm=rings)


def _better(sheet: Sheet, load: Load) -> str:
    if load.origin_id:
        return ""
    if not (better := better_for(load, sheet)):
        return "No other hospital would be better."
    best, word = better.option, "With less care" if better.gives_up_care else "Better"
    flags = f" ({'; '.join(best.flags)})" if best.flags else ""
    return f"{word}: {best.spoken}, {best.minutes} min{flags}."


def tell_of_the_stranded(change: Change, left: list[Concern], *, rings: bool) -> None:
    """These words outlast the concerns, which go when the last load is in."""
    for hospital in sorted({each.hospital or "" for each in left}):
        change.tell.receiver(hospital, Kind.MESSAGE, wording.NOBODY_WILL_COME, alarm=True)
    if left:
        text = " ".join([*(each.text for each in left), "Reopen the incident to move them."])
        change.tell.control(Kind.STAND_DOWN, text, alarm=rings)
