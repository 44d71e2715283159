"""What is wrong now, as a board shows it. The words are from the present facts, not the alarm's."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from django.db.models import QuerySet

from apps.accounts.actors import Actor, Role
from apps.allocation.troubles import Concern, Trouble
from apps.boards.calls import number_of
from apps.boards.forms.base import Offer
from apps.boards.task import Task, Urgency, answer, offer
from apps.core.baked import baked
from apps.core.text import DRILL
from apps.incidents import wording
from apps.incidents.models import Incident, Raised
from apps.incidents.queries.concerns import concerns_of
from apps.incidents.queries.sheet import Line, Sheet
from apps.notifications.models import Kind, Notification

# Seeing these changes nothing, so they stay until they are put right.
LASTING = {
    Trouble.SWAMPED,
    Trouble.CANNOT_TREAT,
    Trouble.UNPLACED,
    Trouble.BARRED,
    Trouble.TO_MOVE,
    Trouble.UNCOVERED,
    Trouble.UNCOUNTED,
}


class Standing(NamedTuple):
    """An incident's sheet, and all that is wrong with it."""

    sheet: Sheet
    concerns: list[Concern]

    @classmethod
    def of(cls, incident: Incident) -> "Standing":
        sheet = Sheet(incident)
        return cls(sheet, [] if incident.is_over else concerns_of(sheet))


def concern_tasks(
    actor: Actor, standing: Standing, unseen: Sequence[Notification], *, is_beside: bool
) -> list[Task]:
    """One for each load or hospital. `unseen` are the actor's open notifications of concerns."""
    sheet = standing.sheet
    incident, by_id = sheet.incident, {each.pk: each for each in unseen}
    told = {key: by_id[pk] for key, pk in _keys_of(list(by_id))}
    groups: dict[object, list[Concern]] = defaultdict(list)
    for concern in standing.concerns:
        lasts = is_beside and concern.trouble in LASTING and _is_for(actor, concern)
        if lasts or concern.key in told:
            load = None if concern.in_common else concern.load
            # A bare trouble is a number, and would be taken for the load that has it.
            groups[load or concern.hospital or (concern.trouble,)].append(concern)
    tasks, runs = [], {run.id: run for run in sheet.open_loads}
    for first, *more in groups.values():
        alarms = [told[each.key] for each in (first, *more) if each.key in told]
        ringing = [each.pk for each in alarms if each.alarm]
        line, is_about_load = sheet.line(first.hospital), bool(first.load and not first.in_common)
        to_call = sheet.line(first.origin) or line
        also = (each.in_common or each.why or each.text for each in more if each.text != first.text)
        said = " ".join(dict.fromkeys([first.in_common or first.text, *also]))
        details = [text for each in (first, *more) for text in (each.detail, each.remedy)]
        if is_about_load and (run := runs.get(first.load or 0)):
            details.insert(0, wording.aboard(incident, run.load.patients))
        tasks.append(
            Task(
                text=incident.marked(said),
                detail=" ".join(dict.fromkeys(filter(None, details))),
                offers=[
                    *_remedies(actor, incident, [first, *more], line),
                    *([answer(alarms, "Seen")] if alarms else []),
                ],
                urgency=_urgency(first, is_ringing=bool(ringing)),
                alarm=ringing[-1] if ringing else None,
                kind=Kind.ESCALATION,
                drill=incident.drill,
                elsewhere=None if is_beside else incident,
                hospital=line.row.id if line and not is_about_load else None,
                phone=number_of(to_call.entry.hospital) if to_call else "",
                is_of_reds=first.reds > 0,
            )
        )
    return tasks


@baked
def _keys_of(notifications: list[int]) -> QuerySet[Raised, tuple[str, int]]:
    return Raised.objects.filter(notification__in=notifications).values_list("key", "notification")


def with_calls(concerns: list[Task], calls: list[Task]) -> list[Task]:
    """A hospital has one line, with all that is wrong there and all that it must be told."""
    to_make = {call.hospital: call for call in calls}
    merged = {}
    for task in concerns:
        if task.hospital and (call := to_make.get(task.hospital)):
            wrong = f"{task.text.removeprefix(DRILL)} {task.detail}".strip()
            is_graver = task.urgency < call.urgency
            merged[task.hospital] = replace(
                call,
                script=[wrong, *call.script] if is_graver else [*call.script, wrong],
                offers=[*call.offers, *task.offers],
                urgency=min(call.urgency, task.urgency),
                alarm=max(call.alarm or 0, task.alarm or 0) or None,
            )
    # Within one urgency, a line keeps the place that its graver half gives it.
    lines = {call.hospital: merged.get(call.hospital or "", call) for call in calls}
    by_call = [
        line
        for call, line in zip(calls, lines.values(), strict=True)
        if call.urgency <= line.urgency
    ]
    placed = {line.hospital for line in by_call}
    return [*(lines.get(t.hospital, t) for t in concerns if t.hospital not in placed), *by_call]


def _is_for(actor: Actor, concern: Concern) -> bool:
    return actor.role is not Role.SCENE or concern.trouble is Trouble.UNCOUNTED


def _urgency(concern: Concern, *, is_ringing: bool) -> Urgency:
    if concern.trouble is Trouble.CENTER_FREE:
        return Urgency.TROUBLE
    if concern.trouble in {Trouble.UNPLACED, Trouble.BARRED}:
        return Urgency.COMMAND
    if concern.load and (is_ringing or concern.trouble in LASTING):
        return Urgency.TROUBLE if concern.reds else Urgency.LESSER_TROUBLE
    is_grave = is_ringing or concern.reds > 0 or concern.trouble is Trouble.TO_MOVE
    return Urgency.HOSPITAL if is_grave else Urgency.NOTICE


def _remedies(
    actor: Actor, incident: Incident, group: list[Concern], line: Line | None
) -> list[Offer]:
    concern = group[0]
    has_control = incident.control_id is not None and incident.control_id == actor.hospital_id
    if not (has_control or actor.role is Role.SCENE):
        return []
    if concern.load:
        return [offer(incident, "Open the load", "divert", load=concern.load)]
    if concern.trouble is Trouble.UNCOUNTED:
        return [offer(incident, "Give the count", "scene-count")]
    if not has_control:
        return []
    if named := [load for each in group for load in each.named]:
        return [offer(incident, f"Open {unit}", "divert", load=pk) for pk, unit in named]
    if incident.ended_at:
        return [offer(incident, "Reopen the incident", "reopen-incident")]
    if line:  # Another incident's patients are for its own control to move.
        move = offer(incident, "Move patients on", "transfer", hospital=line.row.id)
        return [move] if line.row.patients != line.row.elsewhere else []
    return [offer(incident, "Poll again", "poll")]
