"""A receiving hospital's wall screen."""

from typing import Any

from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.boards import trips
from apps.boards.forms import Subject, capabilities, hospitals, transfers
from apps.boards.forms.base import named, offers
from apps.boards.forms.incident import SendMessage
from apps.boards.forms.patients import RestorePatient
from apps.boards.tasks import department_tasks, tasks_for
from apps.boards.views.live import render_board, unless_unchanged
from apps.core.baked import baked
from apps.core.counts import COLORS, Counts
from apps.incidents import access
from apps.incidents.models import Incident, Patient
from apps.incidents.queries.status import standing_of
from apps.regions.models import Region
from apps.web.pages import page

RARE_ACTIONS = (
    SendMessage,
    hospitals.CorrectTally,
    capabilities.ReportDecon,
    transfers.Transfer,
    transfers.AskToMove,
    capabilities.Close,
    capabilities.Reopen,
    capabilities.SetDisasterPlan,
    hospitals.ReportWalkIns,
    hospitals.WithdrawWalkIns,
    hospitals.DeclineTally,
    RestorePatient,
)
LATEST_PATIENTS = 5


@require_safe
@page(Role.RECEIVER, Role.CONTROL)
@unless_unchanged
def receiving(request: HttpRequest, grant: Grant) -> HttpResponse:
    actor, hospital = grant.actor, named(grant.hospital)
    # Real incidents share one tally, so a second one does not take the screen from the first.
    live = _asking(hospital.pk)
    inbound, leaving = trips.coming_and_going(hospital.pk)
    # A drill gives way altogether, or a real tally or walk-in might be entered in it.
    if real := [each for each in live if not each.drill]:
        live, inbound = real, [trip for trip in inbound if not trip.load.incident.drill]
    out = (trip.load.incident for trip in (*inbound, *leaving))
    winding_down = [each for each in out if not (each.is_over or (each.drill and real))]
    tabs = list(dict.fromkeys([*live, *winding_down]))
    chosen = [each for each in tabs if str(each.pk) == request.GET.get("incident")]
    incident = next(iter(chosen or tabs), None)
    tasks = department_tasks(
        actor,
        since=live[-1].started_at if live else None,
        beside=incident,
    )
    if actor.role is Role.CONTROL:  # As her own board has them: what is true now, and its buttons.
        tasks += [each for each in tasks_for(actor, with_department=False) if each.alarm]
        tasks.sort(key=lambda each: (each.drill, not each.alarm))
    context: dict[str, object] = {
        "hospital": hospital,
        "tabs": tabs,
        "incident": incident,
        "tasks": tasks,
        "inbound": inbound,
        "coming": sum((trip.counts for trip in inbound), Counts()),
        "arrived": trips.just_arrived(hospital.pk),
        "leaving": leaving,
        "unasked": [each for each in _in_region(hospital.pk, actor.region_id) if each not in live],
    }
    if incident:
        subject = Subject(actor, incident, access.part_of(actor, incident), hospital=hospital)
        form = hospitals.ReportTally(subject, inline=True)
        here = _here(incident.pk, hospital.pk)
        context |= {
            "form": form,
            "line": form.line,
            "unacknowledged": sum((it.counts for it in inbound if not it.acknowledged), Counts()),
            "over": form.line.row.overload,
            "rare": offers(subject, *RARE_ACTIONS),
            "walk_in": hospitals.ReportWalkIns.url_for(subject),
            "colors": [(color, incident.plan.words.color(color)) for color in COLORS],
            "patients": _patients(here[:LATEST_PATIENTS]),
            "patient_count": len(here),
            "waiting_to_leave": sum(len(it.patients) for it in leaving if not it.load.departed_at),
            "from_others": _from_others(incident.pk, form.line.entry.surge_id),
        }
    elif hospital.receives and not inbound:
        context["standing"] = standing_of(hospital)
    return render_board(request, grant, "boards/receiving.html", **context)


@baked
def _asking(hospital: str) -> QuerySet[Incident]:
    return Incident.objects.live().filter(entries__hospital=hospital).order_by("pk")


@baked
def _in_region(hospital: str, region: str) -> QuerySet[Incident]:
    regions = Region.objects.filter(Q(hospitals=hospital) | Q(pk=region))
    return Incident.objects.live().filter(region__in=regions, drill=False).order_by("pk")


@baked
def _here(incident: int, hospital: str) -> QuerySet[Patient, int]:
    patients = Patient.objects.filter(incident=incident, surge__hospital=hospital).at_a_hospital()
    return patients.order_by("-pk").values_list("pk", flat=True)


@baked
def _patients(ids: list[int]) -> QuerySet[Patient]:
    return Patient.objects.filter(pk__in=ids).select_related("load").order_by("-pk")


@baked
def _from_others(incident: int, surge: int) -> QuerySet[Patient, Any]:
    """Each other incident, live or ended, whose patients are here, with their number."""
    others = Patient.objects.filter(surge=surge).exclude(incident=incident).at_a_hospital()
    return (
        others.values_list("incident", "incident__name").annotate(Count("pk")).order_by("incident")
    )
