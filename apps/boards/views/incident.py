"""One incident, as control or the scene sees it."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.accounts.models import Grant
from apps.boards import chart, rows
from apps.boards.concerns import concerns_of, is_bound_for_closed
from apps.boards.forms import Subject, command, hospitals, incident, loads, patients
from apps.boards.forms.base import offers
from apps.boards.forms.maps import CloseRoad
from apps.boards.tasks import by_urgency, news_for, tasks_for
from apps.boards.views.live import is_refresh, render_board
from apps.incidents import access
from apps.incidents.access import Part
from apps.incidents.queries.sheet import Sheet
from apps.web.pages import page

FREQUENT_ACTIONS = (incident.UpdateEstimate, incident.SendMessage)
RARE_ACTIONS = (
    incident.ReportProgress,
    hospitals.AddHospital,
    hospitals.PollAgain,
    loads.EnterPastLoad,
    patients.LogAtScene,
    incident.Relocate,
    CloseRoad,
    incident.ChangeDetails,
    incident.DeclareLevel,
    command.HandOver,
    command.HandOverScene,
    incident.End,
)


@require_safe
@page()
def board(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    actor = grant.actor
    found = access.incident_to_change(actor, incident_id)
    part = access.require(actor, found, access.READERS)
    if part is Part.AUDITOR:
        return redirect("review:report", incident_id)
    if part is Part.RECEIVER:
        return redirect(f"{reverse('boards:receiving')}?incident={incident_id}")
    tasks = tasks_for(actor, beside=found)
    if part is Part.SCENE and found.ended_at:
        return render_board(request, grant, "boards/scene_ended.html", incident=found, tasks=tasks)

    subject, sheet = Subject(actor, found, part), Sheet(found)
    hospital_rows, trips = rows.hospital_rows(sheet), rows.trips(found)
    context = {
        "incident": found,
        "words": found.plan.words,
        "do": f"{request.path}do/",
        "tasks": by_urgency([*tasks, *concerns_of(subject, sheet, trips)]),
        "rows": hospital_rows,
        "trips": trips,
        "directs": part in access.COMMAND,
        "form": None if is_refresh(request) else loads.SendLoad(subject, inline=True),
    }
    if part is Part.SCENE:
        unit = request.GET.get("unit", "").casefold()
        answer = next((trip for trip in trips if trip.load.unit.casefold() == unit), None)
        is_waiting = answer and not (answer.load.departed_at or answer.is_finished)
        context |= {
            "answer": answer if is_waiting else None,
            "is_closed": answer and is_bound_for_closed(answer.load, sheet),
            "rare": offers(subject, *FREQUENT_ACTIONS, *RARE_ACTIONS),
            "fallback": rows.fallback(found),
            "as_of": sheet.now,
        }
        return render_board(request, grant, "boards/scene.html", **context)
    context |= {
        "news": news_for(actor, found),
        "rare": offers(subject, *RARE_ACTIONS),
        "coverage": rows.coverage(sheet),
        "chart": chart.draw(found, hospital_rows, trips),
        "taking": offers(subject, command.Accept, command.Decline, command.TakeOver),
        "others": access.incidents_seen_by(actor).live().exclude(pk=incident_id),
    }
    return render_board(request, grant, "boards/control.html", **context)
