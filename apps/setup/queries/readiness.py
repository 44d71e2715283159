"""Would each hospital hear an alarm right now?"""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Count, Q, QuerySet

from apps.accounts.actors import Role
from apps.core import clock
from apps.core.text import counted, duration
from apps.notifications import addresses, web_push
from apps.notifications.models import Contact, Notification, Presence
from apps.notifications.presence import Screen, screens
from apps.regions.models import Hospital, Region
from apps.setup.models import CommunicationsTest
from apps.setup.queries.paging import Standing, standings

INVENTORY_OLD_AFTER = timedelta(hours=24)


@dataclass(frozen=True)
class Post:
    """A hospital in one of its two parts. Each has an inbox of its own."""

    role: Role
    hospital: Hospital

    @property
    def address(self) -> str:
        name = addresses.control if self.role is Role.CONTROL else addresses.receiver
        return name(self.hospital.pk)


@dataclass(frozen=True)
class Line:
    post: Post
    screen: Screen
    presence: Presence | None
    alarm: Notification | None  # Of the test that is being shown.
    contacts: list[Standing]
    devices: int  # Phones and browsers that take its alarms by push.

    @property
    def troubled(self) -> list[Standing]:
        return [each for each in self.contacts if each.trouble]

    @property
    def ways(self) -> list[str]:
        """How it can be reached with no page open."""
        services = (
            each.contact.service + ("" if each.route.confirms else " (unconfirmed)")
            for each in self.contacts
            if each.route.is_usable and not each.has_failed
        )
        pushed = [f"Push to {counted(self.devices, 'device')}"] if self.devices else []
        return [*dict.fromkeys(services), *pushed]

    @property
    def has_fresh_inventory(self) -> bool:
        stated_at = self.post.hospital.inventory_at
        return stated_at is not None and clock.now() - stated_at < INVENTORY_OLD_AFTER

    @property
    def answered_in(self) -> str:
        if self.alarm is None or self.alarm.acknowledged_at is None:
            return ""
        return duration((self.alarm.acknowledged_at - self.alarm.created_at).total_seconds())


@dataclass(frozen=True)
class Readiness:
    lines: list[Line]
    test: CommunicationsTest | None
    troubled_elsewhere: list[Standing]  # The region's contacts at hospitals that have no line.

    @property
    def receivers(self) -> list[Line]:
        return [line for line in self.lines if line.post.role is Role.RECEIVER]

    @property
    def ready(self) -> int:
        return sum(line.screen is Screen.READY for line in self.lines)

    @property
    def fresh(self) -> int:
        return sum(line.has_fresh_inventory for line in self.receivers)

    @property
    def tested(self) -> int:
        return sum(line.alarm is not None for line in self.lines)

    @property
    def answered(self) -> int:
        return sum(bool(line.answered_in) for line in self.lines)


def posts_of(region: Region) -> list[Post]:
    """The chain in its order, then the region's receivers by name."""
    receivers = region.hospitals.filter(receives=True).order_by("name", "pk")
    return [
        *(Post(Role.CONTROL, site) for site in region.chain()),
        *(Post(Role.RECEIVER, hospital) for hospital in receivers),
    ]


def past_tests(region: Region) -> QuerySet[CommunicationsTest]:
    """The latest first."""
    tests = region.communications_tests.annotate(
        sent=Count("alarms"), answered=Count("alarms__acknowledged_at")
    )
    return tests.order_by("-at", "-pk")


def readiness_of(region: Region, test: CommunicationsTest | None) -> Readiness:
    posts = {post.address: post for post in posts_of(region)}
    listening, presences = screens(posts), Presence.objects.in_bulk(list(posts))
    alarms = {alarm.inbox_id: alarm for alarm in test.alarms.all()} if test else {}
    listed = {post.hospital.pk for post in posts.values()}
    paged = standings(Contact.objects.filter(Q(hospital__in=listed) | Q(region=region)))
    devices = Counter(each.inbox for each in web_push.subscribed(list(posts)))
    lines = [
        Line(
            post,
            listening[at],
            presences.get(at),
            alarms.get(at),
            [each for each in paged if each.contact.hospital_id == post.hospital.pk],
            devices[at],
        )
        for at, post in posts.items()
    ]
    elsewhere = [each for each in paged if each.trouble and each.contact.hospital_id not in listed]
    return Readiness(lines, test, elsewhere)
