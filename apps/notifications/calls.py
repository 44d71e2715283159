"""Phoning a department that has not acknowledged. Which calls are due is derived from its alarms.

What the keypad does is in `operations.keypad`, since that takes incidents.
"""

import secrets
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from django.db import IntegrityError, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery

from apps.core import clock
from apps.core.refusals import Conflict
from apps.notifications import addresses, carriers
from apps.notifications.background import let_go_of_the_database
from apps.notifications.call_scripts import address_of, announce
from apps.notifications.models import Call, Contact, Kind, Notification, NotificationQuerySet
from apps.notifications.paging import TOO_OLD
from apps.notifications.presence import Screen, screens
from apps.notifications.services.route import Outcome

SCREENS_HEAD_START = timedelta(seconds=30)
TRIES = 3
PAUSE = timedelta(seconds=20)
# A call whose end Twilio has not reported by then no longer stands in the way of the next.
LONGEST = timedelta(minutes=3)
# These ring no screen, but whoever was phoned about an incident must hear them too.
SEQUELS = (Kind.STANDARD_TALLY, Kind.STAND_DOWN)

UNHEARD = "Twilio did not report how the call ended. Can it reach this server's public address?"
ENDINGS = {
    "completed": "The call was picked up, but nobody pressed 1.",
    "busy": "The line was busy.",
    "no-answer": "Nobody picked up.",
}


def due_calls() -> list[int]:
    """The contacts to phone now."""
    contacts = list(_callable())
    if not contacts:
        return []
    _give_up_on_unreported()
    return [contact.pk for contact, _ in _due(contacts)]


def place_due_call(contact_id: int) -> None:
    """Phone this contact, unless another process has done so."""
    for contact, alarms in _due(list(_callable().filter(pk=contact_id))):
        call = Call(contact=contact, inbox=alarms[0].inbox_id, seq=max(n.seq for n in alarms))
        _place(call, alarms)


def place_test_call(contact: Contact) -> Call:
    _give_up_on_unreported()
    if not _callable().filter(pk=contact.pk).exists():
        raise Conflict(carriers.route_of(contact).problem)
    if not _place(call := Call(contact=contact), []):
        raise Conflict(f"A call to {contact} is under way. Try again when it has ended.")
    return call


def note_ending(call: Call, status: str) -> None:
    """`status` is Twilio's word for how the call ended. Only the first report counts."""
    row = Call.objects.filter(pk=call.pk)
    row.filter(Q(state=Call.State.RINGING) | Q(cause=UNHEARD)).update(
        state=Call.State.UNANSWERED if status in ENDINGS else Call.State.FAILED,
        cause=ENDINGS.get(status, "Twilio could not put the call through."),
    )
    row.filter(ended_at=None).update(ended_at=clock.now())
    row.update(step=Call.Step.OVER)


def alarms_for(call: Call) -> list[Notification]:
    """What is still unacknowledged in the inbox that this call speaks for."""
    return [each for each in _speakable([call.inbox]) if call.contact.drills or not each.drill]


def _callable() -> QuerySet[Contact]:
    contacts = Contact.objects.filter(by=Contact.By.CALL, region__twilio_account__isnull=False)
    return contacts.order_by("pk")


def _speakable(inboxes: Iterable[str]) -> NotificationQuerySet:
    """Real alarms first. One that says nothing without its note cannot be acknowledged by ear.

    Control's other alarms are things to do on her board, which pressing 1 would only hide.
    """
    is_for_the_ear = Q(inbox__address__startswith=addresses.receiver("")) | Q(kind=Kind.ACTIVATION)
    same_incident = Notification.objects.filter(
        inbox=OuterRef(OuterRef("inbox")), incident=OuterRef(OuterRef("incident"))
    )
    was_phoned = Call.objects.filter(
        inbox=OuterRef("inbox"), seq__gte=Subquery(same_incident.order_by("seq").values("seq")[:1])
    )
    recent = Notification.objects.open().filter(
        inbox__in=inboxes, incident__isnull=False, created_at__gt=clock.now() - TOO_OLD
    )
    return (
        recent.filter(Q(is_for_the_ear, alarm=True) | Q(Exists(was_phoned), kind__in=SEQUELS))
        .exclude(kind=Kind.MESSAGE, note__isnull=False)
        .order_by("drill", "pk")
    )


def _due(contacts: list[Contact]) -> list[tuple[Contact, list[Notification]]]:
    now, alarms_in = clock.now(), defaultdict(list)
    for alarm in _speakable([inbox for each in contacts for inbox in _inboxes_of(each)]):
        alarms_in[alarm.inbox_id].append(alarm)
    if not alarms_in:
        return []
    screen_at, calls_to = screens(list(alarms_in)), defaultdict(list)
    for call in Call.objects.filter(contact__in=contacts, created_at__gt=now - TOO_OLD):
        calls_to[call.contact_id].append(call)
    due = []
    for contact in contacts:
        made = calls_to[contact.pk]
        if any(call.ended_at is None or call.ended_at > now - PAUSE for call in made):
            continue
        for inbox in _inboxes_of(contact):
            alarms = [each for each in alarms_in[inbox] if contact.drills or not each.drill]
            if any(_is_due(each, screen_at[inbox], made, now) for each in alarms):
                due.append((contact, alarms))
                break
    return due


def _is_due(alarm: Notification, screen: Screen, made: list[Call], now: datetime) -> bool:
    tries = sum(call.inbox == alarm.inbox_id and call.seq >= alarm.seq for call in made)
    has_waited = now - alarm.created_at >= SCREENS_HEAD_START
    return tries < TRIES and (has_waited or screen is not Screen.READY)


def _inboxes_of(contact: Contact) -> tuple[str, str]:
    return addresses.control(contact.hospital_id), addresses.receiver(contact.hospital_id)


def _give_up_on_unreported() -> None:
    now = clock.now()
    overdue = Call.objects.filter(ended_at=None, created_at__lte=now - LONGEST)
    if overdue.exists():  # On SQLite even an update of nothing waits its turn to write.
        overdue.filter(state=Call.State.RINGING).update(state=Call.State.UNANSWERED, cause=UNHEARD)
        overdue.update(ended_at=now)


def _place(call: Call, alarms: Sequence[Notification]) -> bool:
    contact = call.contact
    call.token, call.created_at = secrets.token_urlsafe(24), clock.now()
    opening = f"This is Hospital Control, calling {contact.hospital}."
    script, twilio = announce(call, alarms, opening=opening), contact.region.twilio_account.twilio
    try:
        with transaction.atomic():
            call.save()
    except IntegrityError:
        return False
    let_go_of_the_database()
    receipt = twilio.call(
        contact.address,
        script=script,
        report_to=f"{address_of(call)}ended/",
        patience=carriers.TIMEOUT_SECONDS,
    )
    if receipt.outcome is Outcome.REFUSED:
        call.state, call.cause, call.step = Call.State.FAILED, receipt.cause, Call.Step.OVER
        call.ended_at = clock.now()
        call.save(update_fields=["state", "cause", "step", "ended_at"])
    return True
