"""A person has seen an alarm."""

from django.db import transaction

from apps.accounts.actors import Actor
from apps.allocation import Source
from apps.core import clock
from apps.core.refusals import NotFound, Refusal
from apps.incidents import access, events
from apps.incidents.change import Change, action
from apps.incidents.models import Incident, SheetEntry
from apps.incidents.queries.history import was_taken_by_phone
from apps.notifications import addresses
from apps.notifications.inboxes import answerable_by, mark_acknowledged, settle
from apps.notifications.models import Kind, Notification, NotificationQuerySet
from apps.notifications.push import announce_change


def acknowledge(actor: Actor, notification_id: int) -> Notification:
    """Acknowledge for every screen of the inbox. Doing so again changes nothing."""
    notification = _find(actor, notification_id)
    found = Notification.objects.filter(pk=notification.pk)
    if notification.incident:
        _acknowledge(actor, Incident.objects.get(pk=notification.incident), found=found)
    else:
        with transaction.atomic():
            mark_acknowledged(found, by=actor.name, at=clock.now())
    announce_change([notification.inbox_id], incident=notification.incident)
    return _find(actor, notification_id)


def relay(actor: Actor, escalation_id: int) -> Notification:
    """Record that whoever missed an alarm has now been told, by phone or radio."""
    escalation = _find(actor, escalation_id)
    if escalation.cause_id is None or escalation.incident is None:
        raise Refusal("This notification is not about an alarm that someone missed.")
    _relay(actor, Incident.objects.get(pk=escalation.incident), escalation=escalation)
    return _find(actor, escalation_id)


# Having it in one's inbox is permission enough: a countywide message reaches the unpolled too.
@action(by=tuple(access.Part), even_after_end=True, follow=False)
def _acknowledge(change: Change, *, found: NotificationQuerySet) -> None:
    acknowledge_all(change, found)
    change.concerns_only(change.actor.hospital_id)


@action(by=(*access.CHAIN, access.Part.SCENE), even_after_end=True, follow=False)
def _relay(change: Change, *, escalation: Notification) -> None:
    acknowledge_all(change, Notification.objects.filter(pk=escalation.pk))
    acknowledge_all(change, Notification.objects.filter(pk=escalation.cause_id or 0))


def acknowledge_all(change: Change, found: NotificationQuerySet) -> None:
    own = addresses.answered_by(change.actor)
    for each in mark_acknowledged(found, by=change.actor.name, at=change.now):
        change.record(
            events.Acknowledged(
                notification=each.pk,
                inbox=each.inbox_id,
                about=each.kind,
                load=each.load,
                sent_at=each.created_at,
                by_phone=each.inbox_id not in own,
            )
        )


def answer_poll(change: Change, entry: SheetEntry) -> None:
    """Any answer shows that the poll was seen, and ends the wait for it."""
    entry.answer_by, entry.surge.heard = None, True
    entry.save(update_fields=["answer_by"])
    entry.surge.save(update_fields=["heard"])
    theirs = told_to(change.incident, entry.hospital_id)
    acknowledge_all(change, theirs.open().filter(kind=Kind.POLL))
    settle(theirs.filter(kind=Kind.STANDARD_TALLY), at=change.now)


def settle_poll_answered_elsewhere(change: Change, entry: SheetEntry) -> None:
    """Incidents share a tally, so one given to another answers this one's poll too.

    But whoever took it by phone spoke of her own incident alone, and decon is another question.
    """
    surge = entry.surge
    if surge.source == Source.REPORTED and surge.tally_at and surge.tally_at > entry.polled_at:
        told = told_to(change.incident, entry.hospital_id).open()
        settle(told.filter(kind=Kind.STANDARD_TALLY), at=change.now)
        polls = told.filter(kind=Kind.POLL)
        owes_decon = change.incident.contaminated and surge.decon is None
        if polls.exists() and not (owes_decon or was_taken_by_phone(surge)):
            settle(polls, at=change.now)


def notifications_of(incident: Incident) -> NotificationQuerySet:
    return Notification.objects.filter(incident=incident.pk)


def told_to(incident: Incident, hospital_id: str) -> NotificationQuerySet:
    return notifications_of(incident).filter(inbox=addresses.receiver(hospital_id))


def _find(actor: Actor, notification_id: int) -> Notification:
    if notification := answerable_by(actor).filter(pk=notification_id).first():
        return notification
    raise NotFound("There is no such notification in your inbox.")
