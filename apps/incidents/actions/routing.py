"""Road minutes, worked out in the background. Any number of processes may take turns at it."""

import logging
from collections.abc import Mapping
from datetime import timedelta
from itertools import islice

from django.db.models import Exists, F, OuterRef

from apps.accounts.actors import SYSTEM
from apps.allocation import Row
from apps.allocation.instead import MUCH_LONGER_MINUTES
from apps.core import clock
from apps.core.care import Mode
from apps.core.geography import Position
from apps.incidents import access
from apps.incidents.actions.assign import sheet_for
from apps.incidents.actions.locate import ends_of, store_candidates
from apps.incidents.actions.poll import poll_by_plan
from apps.incidents.actions.retime import retime
from apps.incidents.actions.stops import minutes_to
from apps.incidents.change import Change, action
from apps.incidents.models import Incident, Load, Patient, SheetEntry
from apps.incidents.queries.ways import ways_from
from apps.notifications.models import Kind
from apps.roads.actions import surveys
from apps.roads.models import Closure, Extract, Survey
from apps.roads.queries.closures import newly_crossed
from apps.roads.router.asking import Drive, Question, RouterFailed, ask

logger = logging.getLogger(__name__)

AT_ONCE = 40
EDGE_DEGREES = 0.02
LEFT_FOR_OTHERS = timedelta(seconds=10)
FAILURES_WORTH_TELLING = 2


def work_out_routes() -> None:
    """Until nothing is due. Scenes come before transfers, and near hospitals before far ones."""
    if Extract.objects.built().exists():
        _foresee_transfers()
    while any(_take_turn(survey) for survey in _due()):
        pass


def _due() -> list[Survey]:
    due = Survey.objects.filter(due_at__lte=clock.now())
    return list(due.order_by(F("origin").asc(nulls_first=True), "due_at"))


def _foresee_transfers() -> None:
    """Any hospital that has patients may have to send them on."""
    holding = Patient.objects.filter(incident=OuterRef("incident"), surge=OuterRef("surge"))
    surveyed = Survey.objects.filter(incident=OuterRef("incident"), origin=OuterRef("hospital"))
    entries = SheetEntry.objects.filter(incident__in=Incident.objects.live())
    for entry in entries.filter(~Exists(surveyed), Exists(holding)).select_related("hospital"):
        surveys.ask_from(entry.incident_id, entry.hospital.position, origin_id=entry.hospital_id)


def _take_turn(survey: Survey) -> bool:
    incident = Incident.objects.going_on().filter(pk=survey.incident).first()
    if incident is None:
        surveys.release(survey, is_done=True)
        return False
    extract = Extract.objects.chosen_for(incident.region_id)
    if extract and not extract.is_here:
        if clock.now() - (survey.due_at or clock.now()) < LEFT_FOR_OTHERS:
            return False  # Another server may have the folder.
        extract = None
    if not surveys.claim(survey):
        return False
    asked = dict(islice(_lacking(incident, survey, extract).items(), AT_ONCE))
    drives: dict[str, Drive] = {}
    if extract and asked:
        closures = [each.position for each in Closure.objects.filter(incident=incident.pk)]
        wait = incident.plan.travel.ferry_wait_minutes
        try:
            drives = ask(Question(extract.folder, survey.position, asked, closures, wait))
        except RouterFailed as failure:
            logger.error("The router failed for incident %s: %s", incident.pk, failure)
            surveys.put_off(survey)
            if survey.origin_id is None and survey.failures + 1 == FAILURES_WORTH_TELLING:
                _admit_failure(SYSTEM, incident)
            return True
    _take_answers(SYSTEM, incident, survey, extract, asked, drives)
    return True


def _lacking(incident: Incident, survey: Survey, extract: Extract | None) -> dict[str, Position]:
    """Those on the sheet first, then the nearest."""
    if extract is None or not (reach := extract.box.grown(EDGE_DEGREES)).holds(survey.position):
        return {}
    ways = ways_from(incident, survey.position)
    polled = set(incident.entries.values_list("hospital", flat=True))
    ends = [(pk, end) for pk, end in ends_of(ways).items() if reach.holds(end)]
    ends.sort(key=lambda each: (each[0] not in polled, ways[each[0]].miles))
    return surveys.lacking(survey, dict(ends))


@action(by=(access.Part.SYSTEM,), even_after_end=True)
def _take_answers(
    change: Change,
    survey: Survey,
    extract: Extract | None,
    asked: Mapping[str, Position],
    drives: Mapping[str, Drive],
) -> None:
    incident = change.incident
    if incident.is_over or not Survey.objects.filter(pk=survey.pk, asked=survey.asked).exists():
        return  # The scene has moved, or a road has closed, since this was asked.
    out = incident.loads.under_way().filter(origin=survey.origin_id, destination__in=asked)
    loads = [(load.destination_id or "", load) for load in out.exclude(mode=Mode.AIR)]
    closures = list(Closure.objects.filter(incident=incident.pk))
    crossed = newly_crossed(survey, {end: drives.get(end) for end, _ in loads}, closures)
    surveys.keep(survey, asked, drives, closures)
    if is_done := not _lacking(incident, survey, extract):
        survey.routes.exclude(asked=survey.asked).delete()
    surveys.release(survey, is_done=is_done)
    if survey.origin is None and store_candidates(change):
        change.recount()
        poll_by_plan(change)
    sheet = sheet_for(incident, survey.origin) if loads else None
    for end, load in loads:
        if sheet and (line := sheet.line(end)):
            if closure := crossed.get(end):
                _turn_back(change, load, line.row, closure)
            direct = line.row.minutes.ground  # The scene's loads follow its sheet.
            if load.origin_id and direct is not None and not load.own_minutes:
                retime(change, load, minutes_to(incident, load, direct=direct))


def _turn_back(change: Change, load: Load, row: Row, closure: Closure) -> None:
    """However short the way around, the crew is driving toward a closed road."""
    minutes = row.minutes.ground
    other = "No other road is open." if minutes is None else f"It is {minutes} min by another road."
    text = f"{load.unit}'s way to {row.spoken} is closed at {closure}. {other} Tell the crew."
    longer = (minutes or 0) - (load.promised_minutes or 0)
    is_a_concern = not load.own_minutes and longer >= MUCH_LONGER_MINUTES
    rings_anyway = is_a_concern or (minutes is None and not load.origin_id)
    change.tell.control(Kind.MESSAGE, text, load=load, alarm=not rings_anyway)
    if not load.origin_id:
        change.tell.scene(Kind.MESSAGE, text, load=load)


@action(by=(access.Part.SYSTEM,), even_after_end=True, follow=False)
def _admit_failure(change: Change) -> None:
    has_closures = Closure.objects.filter(incident=change.incident.pk).exists()
    text = "Minutes by road cannot be worked out just now. Those on the sheet stand"
    text += ", and may not allow for the closed roads." if has_closures else "."
    change.tell.control(Kind.MESSAGE, text, alarm=has_closures)
