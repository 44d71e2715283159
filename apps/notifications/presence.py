"""Which inboxes have a screen listening, and whether it can make a sound."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from enum import StrEnum

from django.db.models import QuerySet

from apps.core import clock
from apps.core.baked import baked
from apps.notifications.addresses import control, receiver
from apps.notifications.models import Presence

GONE_AFTER = timedelta(seconds=15)


class Screen(StrEnum):
    """The worst first."""

    NONE = "none"
    MUTED = "muted"
    READY = "ready"


def note_screens(sound_by_address: Mapping[str, bool]) -> None:
    now = clock.now()
    for sound, fields in ((True, ["seen_at", "sound_at"]), (False, ["seen_at"])):
        Presence.objects.bulk_create(
            [
                Presence(address=address, seen_at=now, sound_at=now if sound else None)
                for address in sorted(sound_by_address)
                if sound_by_address[address] is sound
            ],
            update_conflicts=True,
            update_fields=fields,
            unique_fields=["address"],
        )


def screens(addresses: Iterable[str]) -> dict[str, Screen]:
    found = dict.fromkeys(addresses, Screen.NONE)
    lately = clock.now() - GONE_AFTER
    for each in _seen(list(found), lately):
        has_sound = each.sound_at is not None and each.sound_at >= lately
        found[each.address] = Screen.READY if has_sound else Screen.MUTED
    return found


def screens_at(hospitals: Iterable[str]) -> dict[str, Screen]:
    """Each department's better screen: a control board rings for its own, in any incident."""
    inboxes = {each: (receiver(each), control(each)) for each in hospitals}
    found, rank = screens(inbox for both in inboxes.values() for inbox in both), list(Screen).index
    return {each: max(map(found.__getitem__, both), key=rank) for each, both in inboxes.items()}


@baked
def _seen(addresses: list[str], since: datetime) -> QuerySet[Presence]:
    return Presence.objects.filter(address__in=addresses, seen_at__gte=since)
