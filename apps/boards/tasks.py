"""What is waiting in a person's inboxes, each with the buttons that deal with it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import IntEnum, auto
from urllib.parse import urlencode

from django.db.models import Q
from django.urls import reverse

from apps.accounts.actors import Actor, Role
from apps.boards.forms.base import Offer, action_url, named
from apps.core.text import listing
from apps.incidents import wording
from apps.incidents.models import Incident, Load
from apps.notifications import addresses
from apps.notifications.inboxes import answerable_by, inbox_of
from apps.notifications.models import Kind, Notification, NotificationQuerySet

LOADS_RUNG_SINGLY = 3
NEWS_SHOWN = 5
NEEDS_A_PERSON = Q(alarm=True) | Q(note__isnull=False) | Q(kind=Kind.ESCALATION)


class Urgency(IntEnum):
    """The order of work. A large incident has dozens of calls, which must not bury the rest."""

    COMMAND = auto()  # Someone is asked to take control, or a crew must be turned around.
    TROUBLE = auto()
    CALL = auto()
    NOTICE = auto()
    ROUTINE = auto()  # A silent hospital has a default, so others' trouble comes first.


@dataclass(frozen=True)
class Task:
    text: str
    offers: list[Offer] = field(default_factory=list)
    urgency: Urgency = Urgency.NOTICE
    detail: str = ""
    alarm: int | None = None  # The notification that is ringing.
    kind: str = ""
    at: datetime | None = None
    drill: bool = False
    elsewhere: Incident | None = None  # Its incident, if that is not the one on the screen.

    @property
    def sentences(self) -> tuple[str, str]:
        """What happened, and the number to call, which must not break across lines."""
        call = re.search(r" (Call [\d(+][\d ().-]+\.)$", self.text)
        return (self.text[: call.start()], call[1]) if call else (self.text, "")


def by_urgency(tasks: list[Task]) -> list[Task]:
    return sorted(tasks, key=lambda task: (task.drill, task.urgency))


def tasks_for(actor: Actor, *, beside: Incident | None = None) -> list[Task]:
    """From every incident: an alarm must ring whichever board is open."""
    if actor.role is Role.RECEIVER:
        return department_tasks(actor)
    waiting = list(_waiting(answerable_by(actor)).select_related("cause"))
    incidents = Incident.objects.in_bulk({each.incident for each in waiting})
    loads = Load.objects.select_related("destination").in_bulk({each.load for each in waiting})
    # Nobody is told to phone herself: what her own department missed rings instead.
    department = addresses.receiver(actor.hospital_id or "")
    missed = {n.cause_id for n in waiting if n.cause and n.cause.inbox_id == department}
    tasks = []
    for group in _by_call([each for each in waiting if each.cause_id not in missed]):
        first, last = group[0], group[-1]
        incident, is_own = incidents.get(first.incident), first.inbox_id != department
        # What control sent to her own department is no news to her.
        is_echo = not is_own and incident is not None and incident.control_id == actor.hospital_id
        rings = first.alarm and (not is_echo or first.pk in missed)
        text, detail = _words(first)
        if len(group) > 1:
            text = _unheard([loads[each.load] for each in group], drill=first.drill)
        tasks.append(
            Task(
                text=text if is_own else f"Your department: {text}",
                detail=detail,
                offers=_offers(actor, group, incident),
                urgency=Urgency.ROUTINE if is_echo and not rings else _urgency(first, is_own),
                alarm=last.pk if rings else None,
                kind=first.kind,
                at=first.created_at,
                drill=first.drill,
                elsewhere=incident if incident != beside else None,
            )
        )
    return by_urgency(tasks)


def department_tasks(actor: Actor) -> list[Task]:
    news = Q(kind__in=[Kind.STANDARD_TALLY, Kind.STAND_DOWN, Kind.MESSAGE])
    # A poll may be the first word of a second incident, so it comes before the first one's loads.
    waiting = sorted(
        _waiting(answerable_by(actor), also=news),
        key=lambda each: (each.drill, not each.alarm, each.kind != Kind.POLL),
    )
    loads = [n for n in waiting if n.kind == Kind.INBOUND and n.alarm and not (n.note or n.drill)]
    if len(loads) <= LOADS_RUNG_SINGLY:
        return [_to_acknowledge(each) for each in waiting]
    # One alarm for many loads, so that the list of them stays in sight.
    together = Task(
        text=f"{len(loads)} new loads are coming. They are listed below.",
        offers=[_answer(loads, "Acknowledge all")],
        alarm=loads[-1].pk,
        kind=Kind.INBOUND,
        at=loads[-1].created_at,
    )
    return [together, *(_to_acknowledge(each) for each in waiting if each not in loads)]


def news_for(actor: Actor, incident: Incident) -> NotificationQuerySet:
    """The latest that asks nothing of her, and the messages that she has already seen."""
    kinds = [Kind.MESSAGE, Kind.DIVERTED, Kind.CANCELED]
    news = inbox_of(actor).filter(incident=incident.pk, kind__in=kinds)
    return news.filter(~NEEDS_A_PERSON | Q(acknowledged_at__isnull=False)).reverse()[:NEWS_SHOWN]


def _to_acknowledge(notification: Notification) -> Task:
    text, detail = _words(notification)
    return Task(
        text=text,
        detail=detail,
        offers=[_answer([notification], "Acknowledge" if notification.alarm else "OK")],
        alarm=notification.pk if notification.alarm else None,
        kind=notification.kind,
        at=notification.created_at,
        drill=notification.drill,
    )


def _waiting(inbox: NotificationQuerySet, *, also: Q | None = None) -> NotificationQuerySet:
    return inbox.open().filter(NEEDS_A_PERSON | (also or Q())).order_by("pk")


def _by_call(waiting: list[Notification]) -> list[list[Notification]]:
    """All the loads that one hospital has missed take one phone call."""
    groups: defaultdict[object, list[Notification]] = defaultdict(list)
    for each in waiting:
        if each.cause and each.cause.kind == Kind.INBOUND:
            groups[each.incident, each.cause.inbox_id].append(each)
        else:
            groups[each].append(each)
    return list(groups.values())


def _words(notification: Notification) -> tuple[str, str]:
    """What it says, and the report on each patient, which is for reading up close."""
    if notification.kind == Kind.INBOUND and notification.note:
        return notification.text, notification.note.text
    return notification.full_text.partition(" Record checkpoint ")[0], ""


def _unheard(loads: list[Load], *, drill: bool) -> str:
    hospital = named(loads[0].destination)
    missed = f"{hospital} has not acknowledged {len(loads)} loads: {listing(loads)}."
    return f"{'DRILL: ' if drill else ''}{missed} {wording.call(hospital)}"


def _urgency(notification: Notification, is_own: bool) -> Urgency:
    kind, cause = notification.kind, notification.cause
    if not notification.alarm:
        return Urgency.NOTICE
    if is_own and kind in {Kind.ACTIVATION, Kind.DIVERTED, Kind.CANCELED}:
        return Urgency.COMMAND
    if cause and addresses.split(cause.inbox_id)[0] is Role.RECEIVER:
        return Urgency.ROUTINE if cause.kind == Kind.POLL else Urgency.CALL
    return Urgency.TROUBLE if is_own else Urgency.CALL


def _offers(actor: Actor, group: list[Notification], incident: Incident | None) -> list[Offer]:
    if incident is None:
        return [_answer(group, "Acknowledge")]

    def offer(label: str, name: str, *, at_once: bool = False, **about: object) -> Offer:
        return Offer(label, action_url(name, incident.pk, **about), at_once)

    alarm, site = group[0], actor.hospital_id
    has_control = incident.control_id is not None and incident.control_id == site
    if alarm.kind == Kind.ACTIVATION and actor.role is Role.CONTROL:
        return [offer("Accept control", "accept", at_once=True), offer("Decline", "decline")]
    if alarm.kind == Kind.POLL:
        return [offer("Give our tally", "tally", hospital=site), _answer(group, "Later")]
    if alarm.cause:
        role, owner = addresses.split(alarm.cause.inbox_id)
        no_answer = _answer(group, "No answer")
        if alarm.cause.kind == Kind.POLL and has_control:
            return [offer("Enter their tally", "tally", hospital=owner), no_answer]
        if role is Role.CONTROL and owner == incident.control_id and actor.role is Role.CONTROL:
            return [offer("Take over control", "take-over"), _answer(group, "Seen")]
        return [_answer(group, "I told them", route="boards:relay"), no_answer]
    if alarm.load and alarm.kind == Kind.ESCALATION and has_control:
        return [offer("Open the load", "divert", load=alarm.load), _answer(group, "Seen")]
    return [_answer(group, "Acknowledge" if alarm.alarm else "Seen")]


def _answer(
    group: Sequence[Notification], label: str, *, route: str = "boards:acknowledge"
) -> Offer:
    """It names each notification, so that one that came after the page was drawn still rings."""
    *earlier, last = group
    also = f"?{urlencode({'also': [each.pk for each in earlier]}, doseq=True)}" if earlier else ""
    return Offer(label, reverse(route, args=[last.pk]) + also, at_once=True)
