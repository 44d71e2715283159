"""The call list as a board shows it: a line for each hospital, with its number and the words."""

from collections.abc import Sequence
from datetime import datetime

from apps.accounts.actors import Actor, Role
from apps.boards.forms.base import Offer
from apps.boards.task import Task, Urgency, offer
from apps.core import clock
from apps.core.text import duration
from apps.incidents.models import Incident
from apps.incidents.queries.call_line import CallLine
from apps.incidents.queries.calls import call_list
from apps.incidents.queries.sheet import Sheet
from apps.notifications.models import Kind, Notification
from apps.regions.models import Hospital


def call_tasks(
    actor: Actor,
    incident: Incident,
    escalations: Sequence[Notification],
    *,
    is_beside: bool,
    sheet: Sheet | None,
) -> list[Task]:
    """`escalations` are the actor's own, of alarms that hospitals have missed."""
    now, tasks = clock.now(), []
    for line in call_list(incident, sheet, caller=actor.name):
        missed = {alarm.pk for alarm in line.alarms}
        theirs = [each for each in escalations if each.cause_id in missed]
        doubt = f"By the list, it {line.doubt}." if line.doubt else ""
        is_hers = line.counts.red or (is_beside and (actor.role is Role.CONTROL or line.coming))
        if theirs or (is_hers and (actor.role is Role.CONTROL or not incident.control_id)):
            tasks.append(
                Task(
                    text=incident.marked(line.name),
                    phone=number_of(line.hospital),
                    hospital=line.hospital.pk,
                    script=line.script(incident, now=now),
                    detail=" ".join(
                        filter(
                            None,
                            [
                                doubt,
                                _state(incident, line, now=now),
                                line.crossing,
                                line.withheld(incident),
                            ],
                        )
                    ),
                    offers=_offers(incident, line),
                    urgency=_urgency(actor, incident, line),
                    is_of_reds=line.counts.red > 0,
                    alarm=_ringing(line, theirs),
                    kind=Kind.ESCALATION,
                    drill=incident.drill,
                    elsewhere=None if is_beside else incident,
                )
            )
    return tasks


def number_of(hospital: Hospital) -> str:
    return hospital.phone or "No number on the list"


def _state(incident: Incident, line: CallLine, *, now: datetime) -> str:
    if line.taken_at and line.has_changed:
        return f"These words have CHANGED since the call of {incident.clock_time(line.taken_at)}."
    if call := line.call:
        at = incident.clock_time(call.at)
        return f"No answer at {at} ({call.by})." if call.unanswered else f"{call.by} is calling."
    if not line.has_screen:
        return "It has no screen that can ring."
    return f"Not acknowledged for {duration((now - line.alarms[0].created_at).total_seconds())}."


def _urgency(actor: Actor, incident: Incident, line: CallLine) -> Urgency:
    if line.counts.red:  # A phone shows two tasks, and nobody else is making the calls.
        return Urgency.COMMAND if actor.role is Role.SCENE else Urgency.RED_CALL
    if line.is_routine:
        return Urgency.ROUTINE
    return Urgency.NOTICE if incident.ended_at and not line.coming else Urgency.CALL


def _ringing(line: CallLine, escalations: list[Notification]) -> int | None:
    """A red does not wait to be overdue, even if it is news since someone took the call."""
    reds = {load.id for load in line.coming if load.counts.red}
    since = line.call.at if line.call else None
    unclaimed = [
        n
        for n in line.alarms
        if n.rings and n.load in reds and not (since and n.created_at <= since)
    ]
    unmade = [] if line.is_being_made else escalations
    return max([n.pk for n in unclaimed] + [n.pk for n in unmade], default=None)


def _offers(incident: Incident, line: CallLine) -> list[Offer]:
    about = {"hospital": line.hospital.pk, "seen": line.seen}
    done = offer(incident, "I told them", "told", **about)
    if line.is_polled:
        done = offer(incident, "Record the call", "call", **about)
    if line.is_being_made:
        return [done, offer(incident, "No answer", "no-answer", **about)]
    return [offer(incident, "I'm calling", "calling", **about), done]
