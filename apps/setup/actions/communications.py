"""The communications test: an alarm on every screen of the region, with no incident behind it."""

from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q

from apps.accounts.history import record
from apps.accounts.models import Grant
from apps.core import clock
from apps.core.refusals import Conflict
from apps.incidents.models import Incident
from apps.notifications.inboxes import deliver, settle
from apps.notifications.models import Kind, Notification, NotificationQuerySet
from apps.notifications.push import announce_change
from apps.setup.models import CommunicationsTest
from apps.setup.ownership import lock
from apps.setup.queries.readiness import posts_of

DOUBLE_CLICK = timedelta(seconds=5)
SWEEP_EVERY = timedelta(seconds=3)


@transaction.atomic
def start_test(grant: Grant) -> CommunicationsTest:
    region, now = grant.region, clock.now()
    lock(region)
    if Incident.objects.live().filter(region=region, drill=False).exists():
        raise Conflict("An incident is open. Test when it has ended.")
    if just_sent := region.communications_tests.filter(at__gt=now - DOUBLE_CLICK).first():
        return just_sent
    text = f"Communications test from {region}. This is only a test. Please acknowledge."
    alarms = [
        Notification(
            inbox_id=post.address, kind=Kind.MESSAGE, text=text, alarm=True, created_at=now
        )
        for post in posts_of(region)
    ]
    if not alarms:
        raise Conflict(f"{region} has no hospitals to test yet.")
    _silence(Notification.objects.filter(communications_tests__region=region))
    record(region, grant.actor.name, "Sent a communications test.")
    deliver(alarms)
    test = region.communications_tests.create(at=now, by=grant.actor.name)
    test.alarms.set(alarms)
    return test


class Silencer:
    """Hears the clock, and stops a test that has had its time or that an incident overtook."""

    def __init__(self) -> None:
        self.swept_at: datetime | None = None

    def __call__(self, **signal: Any) -> None:
        now = clock.now()
        if self.swept_at is None or abs(now - self.swept_at) >= SWEEP_EVERY:
            self.swept_at = now
            is_old = Q(created_at__lte=now - CommunicationsTest.RINGS_FOR)
            later = Notification.objects.filter(inbox=OuterRef("inbox"), seq__gt=OuterRef("seq"))
            tests = Notification.objects.filter(communications_tests__isnull=False)
            _silence(tests.filter(is_old | Exists(later.exclude(incident=None))))


def _silence(alarms: NotificationQuerySet) -> None:
    if ringing := set(alarms.open().values_list("inbox", flat=True)):
        settle(alarms, at=clock.now())
        announce_change(ringing, incident=None)
