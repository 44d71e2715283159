"""One incident, as control or the scene sees it."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from hospital_control.accounts.actors import Role
from hospital_control.accounts.models import Grant
from hospital_control.allocation.wording import fallback_rule
from hospital_control.boards import chart, rows
from hospital_control.boards.forms import Subject, command, hospitals, incident, loads, patients
from hospital_control.boards.forms.base import offers
from hospital_control.boards.tasks import concerns_of, tasks_for
from hospital_control.boards.views.live import is_refresh, render_board
from hospital_control.incidents import access
from hospital_control.incidents.access import Part
from hospital_control.incidents.models import Incident
from hospital_control.incidents.queries.sheet import Sheet
from hospital_control.notifications.inboxes import inbox_of
from hospital_control.notifications.models import Kind
from hospital_control.plans.schema import Level, Plan
from hospital_control.regions.models import Hospital, Region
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
BLANK_LINES = 14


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
        "tasks": tasks_for(actor, beside=found) + concerns_of(subject, sheet, trips),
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
            "fallback": _fallback(found),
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


@require_safe
@page()
def printed_sheet(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    found, _ = access.incident_to_read(grant.actor, incident_id, (*access.REVIEWERS, Part.SCENE))
    sheet = Sheet(found)
    context = {
        "incident": found,
        "words": found.plan.words,
        "plan": found.plan,
        "cards": _cards(found.plan, only=found.level or 1),
        "as_of": sheet.now,
        "rows": rows.hospital_rows(sheet),
        "trips": rows.all_trips(found),
        "fallback": _fallback(found),
        "blank_lines": range(BLANK_LINES // 2),
    }
    return render(request, "boards/paper/sheet.html", context)


@require_safe
@page(Role.CONTROL, Role.SCENE, Role.ADMIN)
def worksheet(request: HttpRequest, grant: Grant) -> HttpResponse:
    """To be printed beforehand, for the day when everything is down."""
    region: Region = grant.region
    plan, chain = region.plan, region.chain()
    context = {
        "region": region,
        "plan": plan,
        "words": plan.words,
        "chain": chain,
        "cards": _cards(plan),
        "hospitals": region.hospitals.filter(receives=True).order_by("name"),
        "fallback": fallback_rule(plan, primary=chain[0].name if chain else "the primary"),
        "blank_rows": range(5),
        "blank_lines": range(BLANK_LINES),
    }
    return render(request, "boards/paper/worksheet.html", context)


def _cards(plan: Plan, *, only: int | None = None) -> list[tuple[int, Level]]:
    levels = enumerate(plan.levels, start=1)
    return [(n, each) for n, each in levels if (each.response or each.notify) and only in {None, n}]


def _fallback(found: Incident) -> list[str]:
    return fallback_rule(found.plan, primary=Hospital.objects.get(pk=found.chain[0]).name)
