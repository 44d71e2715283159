"""One incident, as control or the scene sees it."""

from dataclasses import replace

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.accounts.models import Grant
from apps.boards import chart, rows
from apps.boards.answers import asked_for, held_up, lacking_for, stops_of, warnings_of
from apps.boards.concerns import Standing
from apps.boards.forms import Subject, command, hospitals, incident, loads, moves, patients
from apps.boards.forms.base import offers
from apps.boards.forms.maps import CloseRoad
from apps.boards.reminders import reminders
from apps.boards.task import by_urgency
from apps.boards.tasks import news_for, tasks_for
from apps.boards.trips import on_board
from apps.boards.views.live import is_refresh, render_board, unless_unchanged
from apps.core.baked import baked
from apps.incidents import access
from apps.incidents.access import Part
from apps.incidents.models import Incident
from apps.web.pages import page

LOADS_SHOWN = 20  # Of those on their way. Control finds any other by its unit or a tag.
FREQUENT_ACTIONS = (incident.UpdateEstimate, incident.SendMessage)
COMMAND_ACTIONS = (
    command.Accept,
    command.Decline,
    command.TakeOver,
    command.WithdrawOffer,
    incident.ReopenIncident,
)
RARE_ACTIONS = (
    incident.MakeReal,
    incident.CountAtScene,
    incident.ReportProgress,
    hospitals.AddHospital,
    hospitals.PollAgain,
    loads.EnterPastLoad,
    patients.LogAtScene,
    patients.RestorePatient,
    incident.Relocate,
    CloseRoad,
    incident.ChangeDetails,
    incident.DeclareLevel,
    command.HandOver,
    command.HandOverScene,
    command.RevokeInvitations,
    incident.End,
)


@require_safe
@page()
@unless_unchanged
def board(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    actor = grant.actor
    found = access.incident_to_change(actor, incident_id)
    part = access.require(actor, found, access.READERS)
    if part is Part.AUDITOR:
        return redirect("review:report", incident_id)
    if part is Part.RECEIVER:
        return redirect(f"{reverse('boards:receiving')}?incident={incident_id}")
    subject, standing = Subject(actor, found, part), Standing.of(found)
    tasks, sheet = tasks_for(actor, beside=found, standing=standing), standing.sheet
    trips = on_board(sheet, standing.concerns, most=None if part is Part.SCENE else LOADS_SHOWN)
    if part is Part.SCENE:
        trips = [t for t in trips if not (t.load.origin_id or (found.ended_at and t.is_finished))]
    if part is Part.SCENE and found.ended_at:
        reopen = offers(subject, incident.ReopenIncident)
        ended = {"trips": trips, "held_up": held_up(trips), "reopen": reopen}
        page = "boards/scene_ended.html"
        return render_board(request, grant, page, incident=found, tasks=tasks, **ended)

    hospital_rows = rows.hospital_rows(sheet)
    tasks = by_urgency([*tasks, *reminders(subject, sheet)])
    context = {
        "incident": found,
        "words": found.plan.words,
        "do": f"{request.path}do/",
        "tasks": tasks,
        "rows": hospital_rows,
        "trips": trips,
        "ways_key": rows.ways_key(sheet),
        "directs": part in access.COMMAND,
        "form": None if is_refresh(request) else loads.SendLoad(subject, inline=True),
    }
    if part is Part.SCENE:
        asked = asked_for(trips, unit=request.GET.get("unit", ""), load=request.GET.get("load", ""))
        route = stops_of(trips, asked) if asked else []
        answer, stops = next(iter(route), None), route[1:]
        is_waiting = answer and not (answer.load.departed_at or answer.is_finished)
        context |= {
            "asked": asked,
            "answer": answer if is_waiting else None,
            "is_closed": answer and answer.is_barred,
            "lacking": lacking_for(answer, sheet) if answer else "",
            "held_up": held_up(t for t in trips if not (t is answer and is_waiting)),
            "stops": stops,
            "warnings": answer and warnings_of(answer, stops, sheet),
            "split": answer and offers(replace(subject, load=answer.load), moves.Split),
            "rare": offers(subject, *FREQUENT_ACTIONS, *RARE_ACTIONS),
            "fallback": rows.fallback(found),
            "as_of": sheet.now,
        }
        return render_board(request, grant, "boards/scene.html", **context)
    context |= {
        "news": news_for(actor, found),
        "rare": offers(subject, *RARE_ACTIONS),
        "coverage": rows.coverage(sheet),
        "chart": chart.draw(found, hospital_rows, sheet.open_loads),
        "unlisted": max(0, len(sheet.open_loads) - LOADS_SHOWN),
        "taking": offers(subject, *COMMAND_ACTIONS),
        "others": [each for each in _live_for(actor.hospital_id or "") if each != found],
    }
    return render_board(request, grant, "boards/control.html", **context)


@baked
def _live_for(site: str) -> QuerySet[Incident]:
    return access.incidents_of_site(site).live()
