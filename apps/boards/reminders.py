"""What a board keeps asking for, without ringing, until it is put right."""

from collections import defaultdict
from collections.abc import Iterator

from apps.allocation import Source, polling
from apps.allocation.remedies import NAMED
from apps.allocation.rules import best_across_water, is_major
from apps.boards.calls import number_of
from apps.boards.forms import Subject
from apps.boards.forms.hospitals import MANY_REDS
from apps.boards.task import Task, Urgency, offer
from apps.core.care import Capability
from apps.core.text import listing
from apps.incidents import access
from apps.incidents.actions.estimate import PROGRESS_IS_DUE
from apps.incidents.models import Incident
from apps.incidents.queries.sheet import Sheet
from apps.notifications.inboxes import answerable_by
from apps.notifications.models import Kind
from apps.operations import status
from apps.regions.towns import may_be_far_out

LATE_SHOWN_SINGLY = 2


def reminders(subject: Subject, sheet: Sheet) -> Iterator[Task]:
    incident = subject.incident

    def reminder(
        text: str, label: str, name: str, urgency: Urgency = Urgency.NOTICE, **about: object
    ) -> Task:
        buttons = [offer(incident, label, name, **about)] if subject.part in access.COMMAND else []
        return Task(text, buttons, urgency, drill=incident.drill)

    if not incident.ended_at and not incident.located:
        text = "Where is the scene? Times are from control's site until you say."
        yield reminder(text, "Say where", "place", Urgency.TROUBLE)
    elif not incident.ended_at and may_be_far_out(incident.position):
        text = "Where exactly is the scene? A town's name or a ZIP code can be 20 miles out here."
        yield reminder(text, "Point to it", "place", Urgency.TROUBLE)
    if incident.kind == Incident.Kind.EXPOSURE and not (incident.contaminated or incident.ended_at):
        text = "This exposure is NOT marked contaminated, so no hospital expects to decon."
        yield reminder(text, "Change that", "details")
    if subject.part is access.Part.SCENE:
        if incident.progress_at and answerable_by(subject.actor).open().filter(
            incident=incident.pk, kind=Kind.MESSAGE, text__endswith=PROGRESS_IS_DUE
        ):
            yield reminder(PROGRESS_IS_DUE, "Report", "progress")
        return
    for row in sheet.rows if not incident.ended_at else ():
        if row.tally.red >= MANY_REDS and row.source is Source.REPORTED and not is_major(row):
            text = f"{row.spoken} gave {row.tally.red} {incident.plan.words.red}. Is that a slip?"
            yield reminder(text, "Correct it", "correct-tally", Urgency.HOSPITAL, hospital=row.id)
    if incident.contaminated and not incident.ended_at:
        yield from _about_decon(subject, sheet)
    yield from _about_reds_not_moved(sheet)
    if not incident.ended_at and (shared := sheet.shared) and sheet.waiting.total:
        names = [row.spoken for row in shared[:NAMED]] + ["others"] * bool(shared[NAMED:])
        text = f"Another live incident counts on the same places at {listing(names)}."
        yield reminder(f"{text} They may run out sooner.", "Poll again", "poll")
    near = incident.plan.destinations.reach_minutes
    if not incident.ended_at and (wet := best_across_water(sheet.rows, within=near)):
        text = f"Is {wet.spoken} {wet.minutes.ground} min away by road? The line crosses water, "
        text += "so it is ranked as farther until you say."
        yield reminder(text, "Say how far", "travel", Urgency.HOSPITAL, hospital=wet.id)
    late = [load for load in sheet.open_loads if load.destination and load.late]
    if len(late) > LATE_SHOWN_SINGLY:
        yield Task(
            f"{len(late)} loads are overdue. They are marked under Loads.", drill=incident.drill
        )
    else:
        for load in late:
            line = sheet.line(load.destination)
            where, when = line.row.spoken if line else "", load.due_at or sheet.now
            text = f"{load.unit} was due at {where} at {incident.clock_time(when)}."
            yield reminder(text, "It has arrived", "arrive", load=load.id)
    yield from (Task(problem, urgency=Urgency.TROUBLE) for problem in status.problems())


def _about_reds_not_moved(sheet: Sheet) -> Iterator[Task]:
    """Once each has a vehicle, no concern speaks of them."""
    incident, waiting = sheet.incident, defaultdict(list)
    for load in sheet.open_loads:
        if load.keeps_reds_waiting:
            waiting[load.origin].append(load)
    for origin, loads in waiting.items():
        if line := sheet.line(origin):
            reds = f"{sum(load.counts.red for load in loads)} {incident.plan.words.red}"
            text = f"{reds} may still be at {line.row.spoken}. "
            text += f"Not marked as departed: {listing(load.unit for load in loads)}."
            phone = number_of(line.entry.hospital)
            yield Task(text, urgency=Urgency.HOSPITAL, drill=incident.drill, phone=phone)


def _about_decon(subject: Subject, sheet: Sheet) -> Iterator[Task]:
    """One hospital that is known to have it draws every load, while others may have it too."""
    incident, rows = subject.incident, [row for row in sheet.rows if row.takes_anyone]
    able = [row for row in rows if row.offers(Capability.DECON)]
    rows += [row for row in sheet.rows if row.is_for_children and not row.closed]
    unasked = [row for row in rows if row.is_decon_unknown]
    reach = polling.decon_reach(sheet.rows, incident.plan)
    unasked.sort(key=lambda r: ((r.minutes.ground or 0) > reach, not r.offers(Capability.TRAUMA)))
    has_no_room = any(row.remaining != row.remaining.at_least_zero() for row in able)
    if able and unasked and (has_no_room or polling.uncovered(able, sheet.waiting).total):
        known = listing(dict.fromkeys(row.spoken for row in rows if row.offers(Capability.DECON)))
        text = f"Decon is known only at {known}, where there is not room for all. "
        best = unasked[: polling.ASKED_OF_DECON]
        buttons = [offer(incident, row.spoken, "decon", hospital=row.id) for row in best]
        buttons = buttons if subject.part is access.Part.CONTROL else []
        yield Task(f"{text}Ask the others.", buttons, Urgency.HOSPITAL, drill=incident.drill)
