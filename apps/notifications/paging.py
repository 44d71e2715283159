"""Reaching people who are not at a screen. A page is a row first, and is sent at least once."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta

from django.conf import settings
from django.db import connection

from apps.accounts.actors import Role
from apps.core import clock
from apps.notifications import addresses, carriers
from apps.notifications.models import Contact, Kind, Notification, Page
from apps.notifications.push import announce_change
from apps.regions.models import Hospital, Region

logger = logging.getLogger(__name__)

TITLES: dict[str, str] = {
    Kind.ACTIVATION: "Mass-casualty incident",
    Kind.POLL: "Mass-casualty incident: how many can you take?",
    Kind.ESCALATION: "Mass-casualty incident: control is needed",
}
RETRY_AFTER = [timedelta(seconds=each) for each in (5, 15, 40, 120)]
QUIET_BETWEEN = timedelta(minutes=1)
# If its sender dies, a page comes due again after this long.
LEASE = timedelta(seconds=2 * carriers.TIMEOUT_SECONDS)
# After an outage, nobody should be called in for an incident that is long over.
TOO_OLD = timedelta(minutes=30)


def add_contact(
    region: Region, *, hospital: Hospital, label: str, address: str, drills: bool, link: str
) -> Contact:
    service = carriers.service_of(address)
    return region.contacts.create(
        hospital=hospital, label=label, service=service, address=address, drills=drills, link=link
    )


def queue_pages(notifications: Sequence[Notification]) -> None:
    by_hospital = defaultdict(list)
    for each in filter(_is_paged, notifications):
        role, owner = addresses.split(each.inbox_id)
        if role is not Role.SCENE:
            by_hospital[owner].append(each)
    if not by_hospital:
        return
    pages = [
        Page(
            contact=contact,
            incident=each.incident,
            title=("DRILL: " if each.drill else "") + TITLES[each.kind],
            text=each.text,
            created_at=each.created_at,
            due_at=each.created_at,
        )
        for contact in Contact.objects.filter(hospital__in=by_hospital)
        for each in by_hospital[contact.hospital_id]
        if contact.drills or not each.drill
    ]
    if pages:
        Page.objects.bulk_create(_without_repeats(pages))


def _without_repeats(pages: list[Page]) -> Iterator[Page]:
    """Twenty unanswered alarms must not be twenty texts to a nurse who is on the phone."""
    lately = Page.objects.filter(created_at__gt=pages[0].created_at - QUIET_BETWEEN)
    sent = set(lately.exclude(state=Page.State.FAILED).values_list("contact", "incident", "title"))
    for page in pages:
        if (key := (page.contact_id, page.incident, page.title)) not in sent:
            sent.add(key)
            yield page


def _is_paged(notification: Notification) -> bool:
    # Control's own activation rings no alarm, but her colleagues must still hear of it.
    is_news = notification.kind == Kind.ACTIVATION and not notification.drill
    return notification.kind in TITLES and (notification.alarm or is_news)


def queue_test_page(contact: Contact) -> Page:
    now = clock.now()
    text = f"This is a test of paging for {contact.hospital}. There is no incident."
    return contact.pages.create(
        title="TEST: Hospital Control", text=text, created_at=now, due_at=now
    )


def due_pages(*, overdue_by: timedelta = timedelta()) -> list[int]:
    due = Page.objects.filter(due_at__lte=clock.now() - overdue_by)
    return list(due.order_by("attempts", "pk").values_list("pk", flat=True))


def send_page(page_id: int) -> None:
    """Make one attempt, unless another process has the page."""
    now, row = clock.now(), Page.objects.filter(pk=page_id)
    page = row.filter(due_at__lte=now).select_related("contact").first()
    if page is None:
        return
    if not row.filter(due_at=page.due_at).update(due_at=now + LEASE, attempts=page.attempts + 1):
        return
    is_too_old = now - page.created_at > TOO_OLD
    if not is_too_old and _transmit(page):
        row.update(state=Page.State.SENT, due_at=None)
    elif is_too_old or page.attempts >= len(RETRY_AFTER):
        row.update(state=Page.State.FAILED, due_at=None)
        logger.warning("Page %s to hospital %s was given up", page.pk, page.contact.hospital_id)
    else:
        row.update(due_at=clock.now() + RETRY_AFTER[page.attempts])
        return
    if page.incident:
        told = Notification.objects.filter(incident=page.incident, kind=Kind.ACTIVATION)
        announce_change(set(told.values_list("inbox", flat=True)), incident=page.incident)


def _transmit(page: Page) -> bool:
    if not connection.in_atomic_block:
        connection.close()  # A slow mail server must not hold a connection that a load needs.
    link = f"{settings.PUBLIC_URL}/" if settings.PUBLIC_URL else page.contact.link
    return carriers.send(page.contact.address, title=page.title, body=f"{page.text}\n{link}")


def delivery_states(incident_id: int) -> dict[str, str]:
    """For each hospital that was paged, the best that became of its contacts' latest pages."""
    pages = Page.objects.filter(incident=incident_id).order_by("pk")
    latest = {
        (hospital, contact): state
        for hospital, contact, state in pages.values_list("contact__hospital", "contact", "state")
    }
    return {
        hospital: state
        for wanted in (Page.State.FAILED, Page.State.PENDING, Page.State.SENT)
        for (hospital, _), state in latest.items()
        if state == wanted
    }
