"""Acting on deadlines. Any number of processes may tick at once: each deadline fires once."""

import logging
from datetime import datetime

from django.db import OperationalError
from django.db.models import Q

from apps.accounts.actors import SYSTEM
from apps.accounts.grants import revoke
from apps.accounts.models import Grant
from apps.core import clock
from apps.incidents import access, events, idempotency
from apps.incidents.actions.acknowledge import notifications_of
from apps.incidents.actions.control import ask_next
from apps.incidents.actions.escalate import escalate
from apps.incidents.actions.estimate import PROGRESS_IS_DUE, expect_progress
from apps.incidents.actions.locate import locate
from apps.incidents.actions.poll import cover_for_the_silent
from apps.incidents.actions.status import lift_expired
from apps.incidents.actions.tally import apply_default
from apps.incidents.change import Change, action
from apps.incidents.models import Incident, Load, SheetEntry
from apps.incidents.queries.ways import list_mark
from apps.notifications.models import Kind, Notification

logger = logging.getLogger(__name__)


def tick() -> None:
    now = clock.now()
    lift_expired(now)
    going_on = dict(Incident.objects.going_on().values_list("pk", "list_mark"))
    mark = list_mark() if going_on else ""
    outdated = {pk for pk, its_mark in going_on.items() if its_mark != mark}
    for incident in Incident.objects.filter(pk__in=_due(now) | outdated).order_by("pk"):
        try:
            _act_on_deadlines(SYSTEM, incident, mark=mark)
        except OperationalError:
            raise
        except Exception:
            # A fault in one incident must not stop the clock for the others.
            logger.exception("The deadlines of incident %s could not be acted on", incident.pk)
    idempotency.forget_expired()


def _due(now: datetime) -> set[int]:
    own = Q(accept_by__lte=now) | Q(cover_at__lte=now) | Q(remind_at__lte=now)
    own |= Q(progress_at__lte=now) | Q(quiet_at__lte=now)
    return set(
        Incident.objects.live()
        .filter(own)
        .values_list("pk", flat=True)
        .union(
            Incident.objects.filter(winds_down_until__lte=now).values_list("pk"),
            Incident.objects.filter(links_until__lte=now).values_list("pk"),
            SheetEntry.objects.filter(answer_by__lte=now).values_list("incident"),
            SheetEntry.objects.filter(touched=True).values_list("incident"),
            Load.objects.filter(late_at__lte=now).values_list("incident"),
            Notification.objects.filter(escalate_at__lte=now).values_list("incident"),
        )
    )


@action(by=(access.Part.SYSTEM,), even_after_end=True)
def _act_on_deadlines(change: Change, *, mark: str) -> None:
    incident, now = change.incident, change.now

    def is_due(deadline: datetime | None) -> bool:
        return deadline is not None and deadline <= now

    if mark and incident.list_mark != mark and not incident.is_over:
        locate(change)
    if is_due(incident.accept_by):
        ask_next(change)
    _escalate_alarms(change)
    _close_polls(change)
    if is_due(incident.cover_at):
        incident.cover_at = None
        cover_for_the_silent(change)
    _flag_late_loads(change)
    if is_due(incident.progress_at):
        expect_progress(change)
        change.record(events.Reminded(to="report progress"))
        change.tell.scene(Kind.MESSAGE, f"{incident.name}: {PROGRESS_IS_DUE}")
    if is_due(incident.remind_at):
        incident.remind_at = None
        change.record(events.Reminded(to="call back"))
        text = f"{incident.name}: it is time to call {change.plan.words.scene} back."
        change.tell.control(Kind.MESSAGE, text, alarm=incident.control_id is not None)
    if is_due(incident.quiet_at):
        incident.quiet_at = change.after(minutes=change.plan.timers.quiet_minutes)
        change.record(events.Reminded(to="end the incident"))
        change.tell.control(Kind.MESSAGE, f"{incident.name} has gone quiet. If it is over, end it.")
    if is_due(incident.links_until):
        incident.links_until = None
        revoke(Grant.objects.filter(only_incident=incident.pk))


def _escalate_alarms(change: Change) -> None:
    due = notifications_of(change.incident).filter(escalate_at__lte=change.now)
    for alarm in due.order_by("pk"):
        escalate(change, alarm)
    due.update(escalate_at=None)


def _close_polls(change: Change) -> None:
    due = change.incident.entries.filter(answer_by__lte=change.now)
    for entry in due.select_related("surge", "hospital").order_by("pk"):
        apply_default(change, entry)
    due.update(answer_by=None)


def _flag_late_loads(change: Change) -> None:
    due = change.incident.loads.filter(late_at__lte=change.now)
    for load in due.select_related("destination").order_by("pk"):
        change.record(events.LoadLate(load=load.pk))
        expected = change.incident.clock_time(load.due_at or change.now)
        where = load.destination.spoken_name if load.destination else "a hospital"
        text = f"{load} was due at {where} at {expected}, and is not marked as arrived."
        change.tell.control(Kind.MESSAGE, text, load=load)
    due.update(late=True, late_at=None)
