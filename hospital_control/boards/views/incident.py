"""One incident, as control or the scene sees it."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_safe

from hospital_control.accounts.models import Grant
from hospital_control.boards import chart, rows
from hospital_control.boards.forms import Subject, command, hospitals, incident, loads, patients
from hospital_control.boards.forms.base import offers
from hospital_control.boards.tasks import by_urgency, concerns_of, tasks_for
from hospital_control.boards.views.live import is_refresh, render_board
from hospital_control.incidents import access
from hospital_control.incidents.access import Part
from hospital_control.incidents.queries.sheet import Sheet
from hospital_control.notifications.inboxes import inbox_of
from hospital_control.notifications.models import Kind
from hospital_control.web.pages import page

RARE_ACTIONS = (
    incident.UpdateEstimate,
    incident.SendMessage,
    incident.ReportProgress,
    hospitals.AddHospital,
    hospitals.PollAgain,
    loads.EnterPastLoad,
    patients.LogAtScene,
    incident.Relocate,
    incident.ChangeDetails,
    incident.DeclareLevel,
    command.HandOver,
    command.HandOverScene,
    incident.End,
)
NEWS_SHOWN = 3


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
    if part is Part.SCENE and found.ended_at:
        return render_board(request, grant, "boards/scene_ended.html", incident=found)

    subject, sheet = Subject(actor, found, part), Sheet(found)
    hospital_rows, trips = rows.hospital_rows(sheet), rows.trips(found)
    news = inbox_of(actor).filter(incident=incident_id, kind=Kind.MESSAGE, note=None, alarm=False)
    context = {
        "incident": found,
        "words": found.plan.words,
        "do": f"{request.path}do/",
        "tasks": by_urgency(tasks_for(actor, beside=found) + concerns_of(subject, sheet, trips)),
        "rows": hospital_rows,
        "trips": trips,
        "news": news.order_by("-seq")[:NEWS_SHOWN],
        "rare": offers(subject, *RARE_ACTIONS),
        "directs": part in access.COMMAND,
        "form": None if is_refresh(request) else loads.SendLoad(subject, inline=True),
    }
    if part is Part.SCENE:
        unit = request.GET.get("unit", "").casefold()
        answer = next((trip for trip in trips if trip.load.unit.casefold() == unit), None)
        is_waiting = answer and not (answer.load.departed_at or answer.is_finished)
        context |= {
            "answer": answer if is_waiting else None,
            "fallback": rows.fallback(found),
            "as_of": sheet.now,
        }
        return render_board(request, grant, "boards/scene.html", **context)
    context |= {
        "coverage": rows.coverage(sheet),
        "chart": chart.draw(found, hospital_rows, trips),
        "taking": offers(subject, command.Accept, command.Decline, command.TakeOver),
        "others": access.incidents_seen_by(actor).live().exclude(pk=incident_id),
    }
    return render_board(request, grant, "boards/control.html", **context)
