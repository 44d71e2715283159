"""What is waiting in a person's inboxes, each with the buttons that deal with it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from django.db.models import Q, QuerySet

from apps.accounts.actors import Actor, Role
from apps.boards.answers import overtaken_by
from apps.boards.calls import call_tasks, number_of
from apps.boards.concerns import Standing, concern_tasks, with_calls
from apps.boards.forms.base import Offer
from apps.boards.task import Task, Urgency, answer, by_urgency, offer
from apps.core import clock
from apps.core.baked import baked
from apps.core.counts import Counts, Triage
from apps.incidents import wording
from apps.incidents.models import Incident, Load, Patient, Raised
from apps.notifications import addresses
from apps.notifications.models import Kind, Notification

LOADS_RUNG_SINGLY = 3
NEWS_SHOWN = 5
NEEDS_A_PERSON = Q(alarm=True) | Q(note__isnull=False) | Q(kind=Kind.ESCALATION)


def tasks_for(
    actor: Actor,
    *,
    beside: Incident | None = None,
    standing: Standing | None = None,
    with_department: bool = True,
) -> list[Task]:
    """From every incident: an alarm must ring whichever board is open.

    Given the `standing` of the one on the screen, it has all that is wrong there, ringing or not.
    """
    if actor.role is Role.RECEIVER:
        return department_tasks(actor)
    department = addresses.receiver(actor.hospital_id or "")
    inboxes = [it for it in addresses.answered_by(actor) if with_department or it != department]
    waiting = _waiting_in(inboxes, actor.only_incident, False)
    if actor.role is Role.CONTROL:
        waiting += _crews_untold(inboxes, addresses.scene(actor.region_id))
    of_concerns = set(_of_concerns([each.pk for each in waiting if not each.cause_id]))
    named = {each.incident for each in waiting if each.incident}
    involved = _involved(named, actor.hospital_id or "", beside.pk if beside else 0)
    incidents = {each.pk: each for each in [*involved, *filter(None, [beside])]}
    to_call, concerns, others = defaultdict(list), defaultdict(list), []
    for each in waiting:
        if each.pk in of_concerns:
            concerns[each.incident].append(each)
        elif each.cause and addresses.split(each.cause.inbox_id)[0] is Role.RECEIVER:
            to_call[each.incident].append(each)
        else:
            others.append(each)
    # Nobody is told to phone herself: what her own department missed rings instead.
    missed = {n.cause_id for n in waiting if n.cause and n.cause.inbox_id == department}
    now = clock.now()
    about = [each.load for each in others if each.load and each.alarm]
    with_reds = set(_with_reds(about)) if about[1:] else set()
    tasks = [
        replace(
            _task(actor, each, incidents.get(each.incident or 0), beside, each.pk in missed, now),
            is_of_reds=each.load in with_reds,
        )
        for each in others
    ]
    tasks = _as_they_stand(tasks)
    for pk, incident in incidents.items():
        is_beside = incident == beside
        sheet = standing.sheet if is_beside and standing else None
        works_it = (
            incident.control_id in {None, actor.hospital_id} or actor.hospital_id in incident.chain
        )
        calls = (
            call_tasks(actor, incident, to_call[pk], is_beside=is_beside, sheet=sheet)
            if works_it or to_call[pk]
            else []
        )
        wrong = []
        if is_beside and standing:
            wrong = concern_tasks(actor, standing, concerns[pk], is_beside=True)
        elif concerns[pk]:
            wrong = concern_tasks(actor, Standing.of(incident), concerns[pk], is_beside=is_beside)
        tasks += with_calls(wrong, [each for each in calls if each.hospital != actor.hospital_id])
    return by_urgency(tasks)


def _as_they_stand(tasks: list[Task]) -> list[Task]:
    """An order that still rings must not be read out as it was, once that is untrue."""
    orders = {task.load for task in tasks if task.load}
    loads = Load.objects.in_full().filter(pk__in=orders) if orders else ()
    said = {
        load.pk: load.incident.marked(
            f"{load} was sent to {there.spoken_name}, but STOP: it {facts} now. "
            "Open the load before you tell its crew."
        )
        for load in loads
        if (there := load.destination) and (facts := overtaken_by(load))
    }
    return [replace(it, text=said[it.load], detail="") if it.load in said else it for it in tasks]


def _task(
    actor: Actor,
    notification: Notification,
    incident: Incident | None,
    beside: Incident | None,
    is_overdue: bool,
    now: datetime,
) -> Task:
    is_own = notification.inbox_id != addresses.receiver(actor.hospital_id or "")
    # What control sent to her own department is no news to her.
    is_echo = not is_own and incident is not None and incident.control_id == actor.hospital_id
    rings = notification.alarm and not notification.acknowledged_at and (not is_echo or is_overdue)
    (text, detail), phone, order = _words(notification), "", notification.cause or notification
    if incident and notification.cause:
        text, site = wording.missed(incident, notification.cause, now=now)
        if site and site.pk == incident.control_id:
            text += wording.who_may_take_over(incident)
        text, phone = incident.marked(text), number_of(site) if site else ""
        detail = notification.cause.text if notification.cause.kind == Kind.MESSAGE else ""
    return Task(
        text=text if is_own else f"Your department: {text}",
        detail=detail,
        phone=phone,
        offers=_offers(actor, notification, incident),
        urgency=Urgency.ROUTINE if is_echo and not rings else _urgency(notification, is_own),
        alarm=notification.pk if rings else None,
        kind=notification.kind,
        load=notification.load if is_own and order.kind == Kind.DIVERTED else None,
        at=notification.created_at,
        drill=notification.drill,
        elsewhere=incident if incident != beside else None,
    )


def department_tasks(
    actor: Actor, *, since: datetime | None = None, beside: Incident | None = None
) -> list[Task]:
    """A stand-down from before `since`, when an incident began, would be taken for its end.

    News of any incident but the one `beside` it on the screen is marked as theirs.
    """
    waiting = sorted(
        _waiting_in([addresses.receiver(actor.hospital_id or "")], actor.only_incident, True),
        key=lambda each: (each.drill, not each.alarm, _turn_on_the_wall(each)),
    )
    if since:
        waiting = [n for n in waiting if n.kind != Kind.STAND_DOWN or n.created_at > since]
    others = {each.incident for each in waiting if each.incident} - {beside and beside.pk}
    behind = _involved(others, "", 0) if beside and others else []
    loads = [n for n in waiting if n.kind == Kind.INBOUND and n.alarm and not n.drill]
    if len(loads) <= LOADS_RUNG_SINGLY:
        return [_to_acknowledge(each, behind) for each in waiting]
    # One alarm for many loads, so that the list of them stays in sight.
    aboard = Patient.objects.filter(load__in=[each.load for each in loads])
    counts = Counts.of(aboard.values_list("triage", flat=True))
    words = Incident.objects.get(pk=loads[-1].incident or 0).plan.words
    dirty = aboard.filter(incident__contaminated=True, deconned=False).count()
    hazard = f" CONTAMINATED: decon is needed for {dirty}." if dirty else ""
    together = Task(
        text=f"{len(loads)} new loads are coming, with {words.say(counts)}.{hazard} "
        "They are listed below.",
        offers=[answer(loads, "Acknowledge all")],
        alarm=loads[-1].pk,
        kind=Kind.INBOUND,
        at=loads[-1].created_at,
    )
    return [together, *(_to_acknowledge(each, behind) for each in waiting if each not in loads)]


def _turn_on_the_wall(notification: Notification) -> int:
    """A poll may be the first word of a second incident, so it comes before the first one's loads.
    One that asks for more places comes after the loads that took them."""
    if notification.kind != Kind.POLL:
        return 1
    return 2 if wording.ALL_TAKEN in notification.text else 0


def news_for(actor: Actor, incident: Incident) -> list[Notification]:
    """The latest that asks nothing of her, and the messages that she has already seen."""
    return _news(addresses.of(actor) or "", incident.pk)


@baked
def _news(inbox: str, incident: int) -> QuerySet[Notification]:
    kinds = [Kind.MESSAGE, Kind.DIVERTED, Kind.CANCELED]
    news = Notification.objects.filter(inbox=inbox, incident=incident, kind__in=kinds)
    news = news.filter(~NEEDS_A_PERSON | Q(acknowledged_at__isnull=False))
    return news.select_related("note").order_by("-seq")[:NEWS_SHOWN]


def _to_acknowledge(notification: Notification, behind: Sequence[Incident]) -> Task:
    text, detail = _words(notification)
    return Task(
        text=text,
        detail=detail,
        offers=[answer([notification], "Acknowledge" if notification.alarm else "OK")],
        alarm=notification.pk if notification.alarm else None,
        kind=notification.kind,
        at=notification.created_at,
        drill=notification.drill,
        elsewhere=next((each for each in behind if each.pk == notification.incident), None),
    )


@baked
def _waiting_in(inboxes: list[str], only: int | None, with_news: bool) -> QuerySet[Notification]:
    news = Q(kind__in=[Kind.STANDARD_TALLY, Kind.STAND_DOWN, Kind.MESSAGE] if with_news else [])
    waiting = Notification.objects.open().filter(NEEDS_A_PERSON | news, inbox__in=inboxes)
    if only is not None:
        waiting = waiting.filter(incident=only)
    return waiting.select_related("note", "cause").order_by("pk")


@baked
def _crews_untold(inboxes: list[str], scene: str) -> QuerySet[Notification]:
    """Silencing a call to radio a crew does not tell the crew, so its line stays."""
    orders = Notification.objects.open().filter(inbox=scene, load__isnull=False)
    calls = Notification.objects.filter(cause__in=orders, inbox__in=inboxes)
    return calls.filter(acknowledged_at__isnull=False).select_related("note", "cause")


@baked
def _of_concerns(notifications: list[int]) -> QuerySet[Raised, int]:
    raised = Raised.objects.filter(notification__in=notifications)
    return raised.values_list("notification", flat=True)


@baked
def _with_reds(loads: list[int]) -> QuerySet[Patient, int]:
    return Patient.objects.filter(load__in=loads, triage=Triage.RED).values_list("load", flat=True)


@baked
def _involved(named: set[int], control: str, but: int) -> QuerySet[Incident]:
    hers = Incident.objects.going_on().filter(control=control)
    return (Incident.objects.filter(pk__in=named) | hers).exclude(pk=but)


def _words(notification: Notification) -> tuple[str, str]:
    """What it says, and what is for reading up close: a report on each patient, or warnings."""
    if notification.kind == Kind.INBOUND and notification.note:
        return notification.text, notification.note.text
    # What is still coming is for the board itself to say.
    if notification.kind == Kind.STAND_DOWN and wording.ENDED in notification.text:
        return "".join(notification.text.rpartition(wording.ENDED)[:2]), ""
    news, _, loads = notification.text.partition(wording.HEADING_THERE)
    if loads:  # Those that are still bound there have lines of their own.
        return news, notification.note.text if notification.note else ""
    if notification.note:
        return notification.full_text, ""
    news, _, warnings = notification.text.partition("\n")
    return news, warnings


def _urgency(notification: Notification, is_own: bool) -> Urgency:
    if not notification.alarm:
        return Urgency.NOTICE
    if is_own and notification.kind in {Kind.ACTIVATION, Kind.DIVERTED}:
        return Urgency.COMMAND
    cause = notification.cause
    if cause and not cause.load and addresses.split(cause.inbox_id)[0] is Role.SCENE:
        return Urgency.CALL  # Unlike a new destination that the scene has missed.
    return Urgency.TROUBLE if is_own else Urgency.CALL


def _offers(actor: Actor, alarm: Notification, incident: Incident | None) -> list[Offer]:
    seen = answer([alarm], "Acknowledge" if alarm.alarm else "Seen")
    if incident is None:
        return [seen]
    site, is_control = actor.hospital_id, actor.role is Role.CONTROL
    if alarm.kind == Kind.ACTIVATION and is_control:
        return [offer(incident, "Accept control", "accept"), offer(incident, "Decline", "decline")]
    if alarm.kind == Kind.POLL:
        return [
            offer(incident, "Give our own tally", "tally", hospital=site),
            answer([alarm], "Later"),
        ]
    if alarm.cause:
        if is_control and alarm.cause.inbox_id == addresses.control(incident.control_id or ""):
            return [offer(incident, "Take over control", "take-over"), answer([alarm], "Seen")]
        told = answer([alarm], "I told them", route="boards:relay")
        return [told] if alarm.acknowledged_at else [told, answer([alarm], "No answer")]
    if alarm.load and alarm.kind == Kind.ESCALATION and site and incident.control_id == site:
        return [
            offer(incident, "Open the load", "divert", load=alarm.load),
            answer([alarm], "Seen"),
        ]
    return [seen]
