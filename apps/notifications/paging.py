"""Reaching people who are not at a screen. A page is a row first, and is sent at least once."""

import logging
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import timedelta
from typing import Any

from django.db.models import QuerySet

from apps.accounts.actors import Role
from apps.core import clock
from apps.core.baked import baked
from apps.core.refusals import Refusal
from apps.notifications import addresses, carriers
from apps.notifications.background import let_go_of_the_database
from apps.notifications.models import Contact, Kind, Notification, Page
from apps.notifications.presence import Screen, screens
from apps.notifications.push import announce_change
from apps.notifications.services.route import Outcome, Receipt, Route
from apps.regions.models import Hospital, Region

logger = logging.getLogger(__name__)

TITLES: dict[str, str] = {
    Kind.ACTIVATION: "Mass-casualty incident",
    Kind.POLL: "Mass-casualty incident: how many can you take?",
    Kind.ESCALATION: "Mass-casualty incident: control is needed",
    Kind.STANDARD_TALLY: "Mass-casualty incident: expect patients",
    Kind.INBOUND: "Mass-casualty incident: patients are coming",
    Kind.DIVERTED: "Mass-casualty incident: a load was diverted",
    Kind.CANCELED: "Mass-casualty incident: a load was canceled",
    Kind.STAND_DOWN: "Mass-casualty incident: stand down",
}
STAY_READY = "Do NOT stand down"  # One incident has ended, and another goes on.
OTHER_TITLE = "Mass-casualty incident: an urgent message"
# These call people in, and go whether or not a screen is on. The rest stand in for a screen.
SUMMONSES = {Kind.ACTIVATION, Kind.POLL, Kind.ESCALATION}

RETRY_AFTER = [timedelta(seconds=each) for each in (5, 15, 40, 120)]
QUIET_BETWEEN = timedelta(minutes=1)
# If its sender dies, a page comes due again after this long.
LEASE = timedelta(seconds=2 * carriers.TIMEOUT_SECONDS)
# After an outage, nobody should be called in for an incident that is long over.
TOO_OLD = timedelta(minutes=30)


def add_contact(
    region: Region,
    *,
    hospital: Hospital,
    label: str,
    address: str,
    drills: bool,
    link: str,
    by: Contact.By = Contact.By.ADDRESS,
) -> Contact:
    service = carriers.service_of(address) if by is Contact.By.ADDRESS else by.label
    same = region.contacts.filter(hospital=hospital, by=by, address=address)
    if by is not Contact.By.ADDRESS and same.exists():
        raise Refusal(f"{hospital} has this contact already.", field=by)
    return region.contacts.create(
        hospital=hospital,
        label=label,
        by=by,
        service=service,
        address=address,
        drills=drills,
        link=link,
    )


def title_of(notification: Notification) -> str:
    title = TITLES.get(notification.kind, OTHER_TITLE)
    if notification.kind == Kind.STAND_DOWN and STAY_READY in notification.text:
        title = f"Mass-casualty incident: {STAY_READY}"
    return f"DRILL: {title}" if notification.drill else title


def queue_pages(notifications: Sequence[Notification]) -> None:
    by_hospital = defaultdict(list)
    for each in filter(_is_paged, notifications):
        by_hospital[addresses.split(each.inbox_id)[1]].append(each)
    if not by_hospital:
        return
    wanted = [
        (contact, each)
        for contact in _contacts_at(by_hospital.keys())
        for each in by_hospital[contact.hospital_id]
        if contact.drills or not each.drill
    ]
    if wanted:
        Page.objects.bulk_create(_pages_for(wanted))


@baked
def _contacts_at(hospitals: Collection[str]) -> QuerySet[Contact]:
    return Contact.objects.filter(hospital__in=hospitals).exclude(by=Contact.By.CALL)


def _is_paged(notification: Notification) -> bool:
    role, _ = addresses.split(notification.inbox_id)
    kind = notification.kind
    if role is Role.SCENE or notification.incident is None:
        return False
    if kind in SUMMONSES:
        # Control's own activation rings no alarm, but her colleagues must still hear of it.
        return notification.alarm or (kind == Kind.ACTIVATION and not notification.drill)
    if kind == Kind.STAND_DOWN:
        return True
    return role is Role.RECEIVER and (notification.alarm or kind in TITLES)


def _pages_for(wanted: list[tuple[Contact, Notification]]) -> Iterator[Page]:
    screen_at = screens({each.inbox_id for _, each in wanted})
    for contact, each, earlier in _with_earlier_pages(wanted):
        page = Page(
            contact=contact,
            notification=each,
            incident=each.incident,
            title=title_of(each),
            text=text_of(each),
            created_at=each.created_at,
            due_at=each.created_at,
        )
        if each.kind in SUMMONSES:
            if not any(_repeats(page, other) for other in earlier):
                earlier.append(page)
                yield page
        elif each.kind == Kind.STAND_DOWN:
            if earlier:
                earlier.clear()
                yield page
        elif each.drill and not earlier:
            continue  # It was left out of the drill.
        elif each.kind == Kind.STANDARD_TALLY and earlier and _is_too_old(earlier[-1]):
            continue  # The clock is catching up on a poll from before an outage.
        elif screen_at[each.inbox_id] is not Screen.READY:
            yield page
        elif each.escalate_at:
            page.state, page.due_at = Page.State.HELD, each.escalate_at
            yield page


def _with_earlier_pages(
    wanted: list[tuple[Contact, Notification]],
) -> Iterator[tuple[Contact, Notification, list[Page]]]:
    """Each with the pages that its contact has had of its incident since the last stand-down."""
    earlier = Page.objects.filter(
        contact__in={contact.pk for contact, _ in wanted},
        incident__in={each.incident for _, each in wanted},
    )
    since: dict[tuple[int, int | None], list[Page]] = defaultdict(list)
    for page in earlier.exclude(state=Page.State.HELD).defer("text", "receipts").order_by("pk"):
        pages = since[page.contact_id, page.incident]
        pages.append(page)
        if _is_stand_down(page):
            pages.clear()
    for contact, each in wanted:
        yield contact, each, since[contact.pk, each.incident]


def _repeats(page: Page, earlier: Page) -> bool:
    """Twenty unanswered alarms must not be twenty texts to a nurse who is on the phone."""
    is_recent = page.created_at - earlier.created_at < QUIET_BETWEEN
    return is_recent and page.title == earlier.title and earlier.state != Page.State.FAILED


def _is_too_old(page: Page) -> bool:
    return clock.now() - page.created_at > TOO_OLD


def _is_stand_down(page: Page) -> bool:
    return page.title.endswith((TITLES[Kind.STAND_DOWN], STAY_READY))


def text_of(notification: Notification) -> str:
    """A note is never paged, and the record's checkpoint is of no use on a phone."""
    text = notification.text.partition(" Record checkpoint ")[0]
    return f"{text} There is more on the screen." if notification.note_id else text


def queue_test_page(contact: Contact) -> Page:
    now = clock.now()
    text = f"This is a test of paging for {contact.hospital}. There is no incident."
    return contact.pages.create(
        title="TEST: Hospital Control", text=text, created_at=now, due_at=now
    )


def due_pages(*, overdue_by: timedelta = timedelta()) -> list[int]:
    return [each for pages in due_by_contact(overdue_by=overdue_by).values() for each in pages]


def due_by_contact(*, overdue_by: timedelta = timedelta()) -> dict[int, list[int]]:
    """A contact's pages go one at a time: they arrive in order, and a slow one holds one thread."""
    due = Page.objects.filter(due_at__lte=clock.now() - overdue_by)
    found = defaultdict(list)
    for contact_id, page_id in due.order_by("attempts", "pk").values_list("contact", "pk"):
        found[contact_id].append(page_id)
    return dict(found)


def send_pages(page_ids: Sequence[int]) -> None:
    for page_id in page_ids:
        send_page(page_id)


def send_page(page_id: int) -> None:
    """Make one attempt, unless another process has the page."""
    now, row = clock.now(), Page.objects.filter(pk=page_id)
    page = row.filter(due_at__lte=now).select_related("contact__region", "notification").first()
    if page is None or page.due_at is None:
        return
    if page.state == Page.State.HELD:
        page.created_at = page.due_at
    if not row.filter(due_at=page.due_at).update(
        due_at=now + LEASE,
        attempts=page.attempts + 1,
        state=Page.State.PENDING,
        created_at=page.created_at,
    ):
        return
    if _is_overtaken(page):
        row.delete()
        return
    if _is_too_old(page):
        page.state, page.cause = Page.State.FAILED, "It was too old to send."
    else:
        _transmit(page)
    is_pending = page.state == Page.State.PENDING
    due_at = clock.now() + RETRY_AFTER[page.attempts] if is_pending else None
    row.update(state=page.state, due_at=due_at, receipts=page.receipts, cause=page.cause)
    if page.state == Page.State.FAILED:
        logger.warning("Page %s to hospital %s was given up", page.pk, page.contact.hospital_id)
    if page.incident and not is_pending:
        told = Notification.objects.filter(incident=page.incident, kind=Kind.ACTIVATION)
        announce_change(set(told.values_list("inbox", flat=True)), incident=page.incident)


def _is_overtaken(page: Page) -> bool:
    """A page that waited must not arrive after the news that it no longer holds."""
    about = page.notification
    if about is None:
        return False
    if page.state == Page.State.HELD:
        return bool(about.acknowledged_at or about.settled_at)
    if not page.attempts:
        return False
    if about.kind not in SUMMONSES:
        return about.settled_at is not None
    later = page.contact.pages.filter(incident=page.incident, pk__gt=page.pk)
    return any(map(_is_stand_down, later))


def _transmit(page: Page) -> None:
    """Try those who do not have the page yet, and note on it where that leaves things."""
    route = carriers.route_of(page.contact)
    receipts = {place: Receipt(Outcome(each), cause) for place, each, cause in page.receipts}
    let_go_of_the_database()
    is_done = carriers.send(
        route,
        title=page.title,
        body=f"{page.text}\n{page.contact.site}",
        urgent=not _is_stand_down(page),
        receipts=receipts,
    )
    page.receipts = [[place, each.outcome, each.cause] for place, each in receipts.items()]
    page.cause = _cause(route, receipts)
    outcomes = {each.outcome for each in receipts.values()}
    if outcomes and not is_done and page.attempts < len(RETRY_AFTER):
        page.state = Page.State.PENDING
    elif not outcomes or Outcome.REFUSED in outcomes:
        page.state = Page.State.FAILED
    else:
        page.state = Page.State.SENT if outcomes == {Outcome.TAKEN} else Page.State.UNCONFIRMED


def _cause(route: Route, receipts: dict[int, Receipt]) -> str:
    if len(route.recipients) < 2:
        return " ".join(each.cause for each in receipts.values()) if receipts else route.problem
    return " ".join(
        f"{recipient.shown or f'Recipient {place + 1}'}: {receipts[place].cause}"
        for place, recipient in enumerate(route.recipients)
        if receipts[place].cause
    )


@baked
def _pages_of(incident: int) -> QuerySet[Page, Any]:
    pages = Page.objects.filter(incident=incident).exclude(state=Page.State.HELD).order_by("pk")
    return pages.values_list("contact__hospital", "contact", "state")


def delivery_states(incident_id: int) -> dict[str, str]:
    """For each hospital that was paged, the best that became of its contacts' latest pages."""
    latest = {(hospital, contact): state for hospital, contact, state in _pages_of(incident_id)}
    worst_first = (Page.State.FAILED, Page.State.PENDING, Page.State.UNCONFIRMED, Page.State.SENT)
    return {
        hospital: state
        for wanted in worst_first
        for (hospital, _), state in latest.items()
        if state == wanted
    }
