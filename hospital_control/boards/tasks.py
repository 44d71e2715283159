"""What needs a person now, each with the buttons that deal with it."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from urllib.parse import urlencode

from django.db.models import Q
from django.urls import reverse

from hospital_control.accounts.actors import Actor, Role
from hospital_control.boards.forms import Subject
from hospital_control.boards.forms.base import Offer, action_url
from hospital_control.boards.rows import Trip
from hospital_control.incidents import access
from hospital_control.incidents.actions.estimate import PROGRESS_IS_DUE
from hospital_control.incidents.models import Incident
from hospital_control.incidents.queries.sheet import Sheet
from hospital_control.notifications import addresses
from hospital_control.notifications.inboxes import answerable_by
from hospital_control.notifications.models import Kind, Notification, NotificationQuerySet
from hospital_control.operations import status

LOADS_RUNG_SINGLY = 3


@dataclass(frozen=True)
class Task:
    text: str
    offers: list[Offer] = field(default_factory=list)
    alarm: int | None = None  # The notification that is ringing.
    kind: str = ""
    at: datetime | None = None
    drill: bool = False
    elsewhere: Incident | None = None  # Its incident, if that is not the one on the screen.
    is_routine: bool = False  # A silent hospital has a default, so others' trouble comes first.

    @property
    def sentences(self) -> tuple[str, str]:
        """What happened, and the number to call, which must not break across lines."""
        call = re.search(r" (Call [\d(+][\d ().-]+\.)$", self.text)
        return (self.text[: call.start()], call[1]) if call else (self.text, "")


def by_urgency(tasks: list[Task]) -> list[Task]:
    return sorted(tasks, key=lambda task: (task.drill, task.is_routine, not task.alarm))


def tasks_for(actor: Actor, *, beside: Incident | None = None) -> list[Task]:
    """From every incident: an alarm must ring whichever board is open."""
    if actor.role is Role.RECEIVER:
        return department_tasks(actor)
    waiting = list(_waiting(answerable_by(actor)).select_related("cause"))
    incidents = Incident.objects.in_bulk({each.incident for each in waiting})
    tasks = []
    for each in waiting:
        incident, is_own = incidents.get(each.incident), each.inbox_id == addresses.of(actor)
        # What control sent to her own department is no news to her.
        is_echo = not is_own and incident is not None and incident.control_id == actor.hospital_id
        tasks.append(
            Task(
                text=each.full_text if is_own else f"Your department: {each.full_text}",
                offers=_offers(actor, each, incident),
                alarm=each.pk if each.alarm and not is_echo else None,
                kind=each.kind,
                at=each.created_at,
                drill=each.drill,
                elsewhere=incident if incident != beside else None,
                is_routine=each.cause.kind == Kind.POLL if each.cause else is_echo,
            )
        )
    return by_urgency(tasks)


def department_tasks(actor: Actor) -> list[Task]:
    news = Q(kind__in=[Kind.STANDARD_TALLY, Kind.STAND_DOWN, Kind.MESSAGE])
    waiting = list(_waiting(answerable_by(actor), also=news).order_by("drill", "-alarm", "pk"))
    loads = [n for n in waiting if n.kind == Kind.INBOUND and n.alarm and not (n.note or n.drill)]
    together = loads if len(loads) > LOADS_RUNG_SINGLY else []
    return ([_all_at_once(together)] if together else []) + [
        Task(
            text=each.full_text.partition(" Record checkpoint ")[0],
            offers=[_seen(each, "Acknowledge" if each.alarm else "OK")],
            alarm=each.pk if each.alarm else None,
            kind=each.kind,
            at=each.created_at,
            drill=each.drill,
        )
        for each in waiting
        if each not in together
    ]


def _all_at_once(loads: list[Notification]) -> Task:
    """One alarm for many loads, so that the list of them stays in sight."""
    *earlier, last = loads
    also = urlencode({"also": [each.pk for each in earlier]}, doseq=True)
    return Task(
        text=f"{len(loads)} new loads are coming. They are listed below.",
        offers=[Offer("Acknowledge all", f"{_seen(last, '').url}?{also}", at_once=True)],
        alarm=last.pk,
        kind=last.kind,
        at=last.created_at,
    )


def concerns_of(subject: Subject, sheet: Sheet, trips: list[Trip]) -> list[Task]:
    """What stays true until it is put right, and so cannot be acknowledged away."""
    incident, tasks = subject.incident, []

    def add(text: str, label: str, name: str, *, at_once: bool = False, **about: object) -> None:
        button = Offer(label, action_url(name, incident.pk, **about), at_once)
        buttons = [button] if subject.part in access.COMMAND else []
        tasks.append(Task(text, buttons, drill=incident.drill))

    if not incident.ended_at and not incident.located:
        add("Where is the scene? Times are from control's site until you say.", "Say", "place")
    if subject.part is access.Part.SCENE:
        if incident.progress_at and answerable_by(subject.actor).open().filter(
            incident=incident.pk, kind=Kind.MESSAGE, text__endswith=PROGRESS_IS_DUE
        ):
            add(PROGRESS_IS_DUE, "Report", "progress")
        return tasks
    if not incident.ended_at and sheet.uncovered.total:
        text = f"No place yet for {incident.plan.words.say(sheet.uncovered)}."
        add(f"{text} Ask the hospitals for more.", "Poll again", "poll")
    for trip in trips:
        if trip.load.is_under_way and trip.load.late and trip.load.due_at:
            due = incident.clock_time(trip.load.due_at)
            text = f"{trip.load} was due at {trip.load.destination} at {due}."
            add(text, "It has arrived", "arrive", at_once=True, load=trip.load.pk)
    return tasks + [Task(problem) for problem in status.problems()]


def _waiting(inbox: NotificationQuerySet, *, also: Q | None = None) -> NotificationQuerySet:
    wanted = Q(alarm=True) | Q(note__isnull=False) | Q(kind=Kind.ESCALATION) | (also or Q())
    return inbox.open().filter(wanted).order_by("pk")


def _offers(actor: Actor, alarm: Notification, incident: Incident | None) -> list[Offer]:
    if incident is None:
        return [_seen(alarm, "Acknowledge")]

    def offer(label: str, name: str, *, at_once: bool = False, **about: object) -> Offer:
        return Offer(label, action_url(name, incident.pk, **about), at_once)

    has_control = incident.control_id is not None and incident.control_id == actor.hospital_id
    if alarm.kind == Kind.ACTIVATION and actor.role is Role.CONTROL:
        return [offer("Accept control", "accept", at_once=True), offer("Decline", "decline")]
    if alarm.kind == Kind.POLL:
        return [offer("Give our tally", "tally", hospital=actor.hospital_id), _seen(alarm, "Later")]
    if alarm.cause:
        role, owner = addresses.split(alarm.cause.inbox_id)
        if alarm.cause.kind == Kind.POLL and has_control:
            return [offer("Enter their tally", "tally", hospital=owner), _seen(alarm, "No answer")]
        if role is Role.CONTROL and owner == incident.control_id and actor.role is Role.CONTROL:
            return [offer("Take over control", "take-over"), _seen(alarm, "Seen")]
        told = Offer("I told them", reverse("boards:relay", args=[alarm.pk]), at_once=True)
        return [told, _seen(alarm, "No answer")]
    if alarm.load and alarm.kind == Kind.ESCALATION and has_control:
        return [offer("Open the load", "divert", load=alarm.load), _seen(alarm, "Seen")]
    return [_seen(alarm, "Acknowledge" if alarm.alarm else "Seen")]


def _seen(notification: Notification, label: str) -> Offer:
    return Offer(label, reverse("boards:acknowledge", args=[notification.pk]), at_once=True)
