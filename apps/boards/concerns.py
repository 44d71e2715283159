"""What stays true until it is put right, and so cannot be acknowledged away."""

from collections.abc import Iterator

from apps.boards.forms import ActionForm, Subject
from apps.boards.forms.base import Offer, action_url
from apps.boards.rows import Trip
from apps.boards.tasks import Task, Urgency
from apps.incidents import access
from apps.incidents.actions.estimate import PROGRESS_IS_DUE
from apps.incidents.models import Load
from apps.incidents.queries.sheet import Sheet
from apps.notifications.inboxes import answerable_by
from apps.notifications.models import Kind
from apps.operations import status


def concerns_of(subject: Subject, sheet: Sheet, trips: list[Trip]) -> Iterator[Task]:
    incident = subject.incident

    def concern(
        text: str, label: str, name: str, urgency: Urgency = Urgency.NOTICE, **about: object
    ) -> Task:
        url = action_url(name, incident.pk, **about)
        button = Offer(label, url, ActionForm.by_name[name].at_once)
        buttons = [button] if subject.part in access.COMMAND else []
        return Task(text, buttons, urgency, drill=incident.drill)

    if not incident.ended_at and not incident.located:
        text = "Where is the scene? Times are from control's site until you say."
        yield concern(text, "Say where", "place", Urgency.TROUBLE)
    if subject.part is access.Part.SCENE:
        if incident.progress_at and answerable_by(subject.actor).open().filter(
            incident=incident.pk, kind=Kind.MESSAGE, text__endswith=PROGRESS_IS_DUE
        ):
            yield concern(PROGRESS_IS_DUE, "Report", "progress")
        return
    if not incident.ended_at and sheet.uncovered.total:
        text = f"No place yet for {incident.plan.words.say(sheet.uncovered)}."
        yield concern(f"{text} Ask the hospitals for more.", "Poll again", "poll")
    for load in (trip.load for trip in reversed(trips)):
        if load.status == Load.Status.UNPLACED:
            text = f"{load} has no destination."
            yield concern(text, "Choose one", "divert", Urgency.TROUBLE, load=load.pk)
        elif is_bound_for_closed(load, sheet):
            text = f"{load} is bound for {load.destination}, which is closed."
            yield concern(text, "Open the load", "divert", Urgency.TROUBLE, load=load.pk)
        elif load.is_under_way and load.late and load.due_at:
            text = f"{load} was due at {load.destination} at {incident.clock_time(load.due_at)}."
            yield concern(text, "It has arrived", "arrive", load=load.pk)
    yield from (Task(problem, urgency=Urgency.TROUBLE) for problem in status.problems())


def is_bound_for_closed(load: Load, sheet: Sheet) -> bool:
    line = sheet.line(load.destination_id or "") if load.is_under_way else None
    return bool(line and line.row.closed)
