"""Sending the pages that are due, each at least once."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta

from apps.core import clock
from apps.notifications import carriers
from apps.notifications.background import let_go_of_the_database
from apps.notifications.models import Kind, Notification, Page
from apps.notifications.paging import SUMMONSES, is_stand_down, is_too_old
from apps.notifications.push import announce_change
from apps.notifications.services.route import Outcome, Receipt, Route

logger = logging.getLogger(__name__)

RETRY_AFTER = [timedelta(seconds=each) for each in (5, 15, 40, 120)]
# If its sender dies, a page comes due again after this long.
LEASE = timedelta(seconds=2 * carriers.TIMEOUT_SECONDS)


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
    if is_too_old(page):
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
    return any(map(is_stand_down, later))


def _transmit(page: Page) -> None:
    """Try those who do not have the page yet, and note on it where that leaves things."""
    route = carriers.route_of(page.contact)
    receipts = {place: Receipt(Outcome(each), cause) for place, each, cause in page.receipts}
    let_go_of_the_database()
    is_done = carriers.send(
        route,
        title=page.title,
        body=f"{page.text}\n{page.contact.site}",
        urgent=not is_stand_down(page),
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
