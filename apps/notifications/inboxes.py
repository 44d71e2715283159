"""Putting notifications into inboxes, and reading and closing them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from django.db import connection

from apps.accounts.actors import Actor
from apps.notifications import addresses, paging
from apps.notifications.models import Inbox, Notification, NotificationQuerySet
from apps.notifications.push import push_on_commit


def deliver(notifications: Sequence[Notification]) -> None:
    """Number, store and push. Call it once in a transaction, last: inboxes are the last locks.

    Database sequences commit out of order, so a reader that followed ids would skip rows.
    """
    if not notifications:
        return
    last = _take_numbers(Counter(each.inbox_id for each in notifications))
    for each in reversed(notifications):
        each.seq = last[each.inbox_id]
        last[each.inbox_id] -= 1
    Notification.objects.bulk_create(notifications)
    paging.queue_pages(notifications)
    push_on_commit([(each.inbox_id, frame(each)) for each in notifications])


def _take_numbers(wanted: Counter[str]) -> dict[str, int]:
    """Make, lock and advance the inboxes in one pass, in one order. Return their last numbers."""
    with connection.cursor() as cursor:
        cursor.execute(
            "INSERT INTO notifications_inbox (address, last_seq) "
            f"VALUES {', '.join(['(%s, %s)'] * len(wanted))} ON CONFLICT (address) "
            "DO UPDATE SET last_seq = notifications_inbox.last_seq + excluded.last_seq "
            "RETURNING address, last_seq",
            [value for row in sorted(wanted.items()) for value in row],
        )
        return dict(cursor.fetchall())


def last_numbers(inboxes: Iterable[str]) -> dict[str, int]:
    """An inbox that has never had a notification is left out."""
    return dict(Inbox.objects.filter(address__in=inboxes).values_list("address", "last_seq"))


def frame(notification: Notification) -> dict[str, Any]:
    """A notification as the socket sends it. The API's list has the same fields."""
    return {
        "type": "notification",
        "id": notification.pk,
        "seq": notification.seq,
        "kind": str(notification.kind),
        "incident": notification.incident,
        "load": notification.load,
        "text": notification.full_text,
        "drill": notification.drill,
        "alarm": notification.alarm,
        "at": _iso(notification.created_at),
        "acknowledged_at": _iso(notification.acknowledged_at),
    }


def _iso(moment: datetime | None) -> str | None:
    return moment.isoformat().replace("+00:00", "Z") if moment else None


def inbox_of(actor: Actor) -> NotificationQuerySet:
    return _in(actor, [addresses.of(actor) or ""]).order_by("seq")


def answerable_by(actor: Actor) -> NotificationQuerySet:
    return _in(actor, addresses.answered_by(actor))


def _in(actor: Actor, inboxes: list[str]) -> NotificationQuerySet:
    found = Notification.objects.filter(inbox__in=inboxes).select_related("note")
    return found.filter(incident=actor.only_incident) if actor.only_incident else found


def mark_acknowledged(found: NotificationQuerySet, *, by: str, at: datetime) -> list[Notification]:
    """Return those that had not been acknowledged before. Their escalations are settled."""
    fresh = list(found.filter(acknowledged_at=None))
    if fresh:
        Notification.objects.filter(pk__in=[each.pk for each in fresh]).update(
            acknowledged_at=at, acknowledged_by=by, escalate_at=None
        )
        settle(Notification.objects.filter(cause__in=fresh), at=at)
    return fresh


def settle(found: NotificationQuerySet, *, at: datetime) -> None:
    """Stop notifications from ringing or escalating, because they no longer matter."""
    if moot := list(found.open().values_list("pk", flat=True)):
        Notification.objects.filter(pk__in=moot).update(settled_at=at, escalate_at=None)
        settle(Notification.objects.filter(cause__in=moot), at=at)
