"""Where each role starts, and activating."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.boards.forms.activation import ActivationForm
from apps.boards.tasks import tasks_for
from apps.boards.views.live import render_board, unless_unchanged
from apps.boards.views.perform import INVALID, once
from apps.core import limits
from apps.core.refusals import Refusal
from apps.incidents import access, actions
from apps.incidents.models import Incident
from apps.regions.places import find_place, find_places
from apps.regions.territory import Territory
from apps.web.forms import posted
from apps.web.pages import page

ELSEWHERE = {
    Role.ADMIN: "setup:index",
    Role.AUDITOR: "review:index",
    Role.FAMILY: "boards:family",
    Role.RECEIVER: "boards:receiving",
}


@require_http_methods(["GET", "HEAD", "POST"])
@page(*Role)
@unless_unchanged
def home(request: HttpRequest, grant: Grant) -> HttpResponse:
    if grant.role in ELSEWHERE and request.method != "POST":
        return redirect(ELSEWHERE[Role(grant.role)])
    if grant.only_incident:
        return redirect("boards:incident", grant.only_incident)
    form = ActivationForm(grant, posted(request))
    nearby: list[Incident] = []

    def activate(values: object) -> tuple[str, int]:
        nearby.extend(form.already_open())
        if nearby:
            raise Refusal("Not activated yet: this incident may be open already.")
        incident = form.activate()
        return str(incident.pk), incident.pk

    if request.method == "POST":
        access.require_may_activate(grant.actor, grant.region)
        if incident_id := once(request, grant, form, activate):
            return redirect("boards:incident", incident_id)
    live = list(access.incidents_seen_by(grant.actor).live().select_related("control"))
    response = render_board(
        request,
        grant,
        "boards/home.html",
        form=form,
        live=live,
        nearby=[(each, each in live) for each in nearby],
        tasks=tasks_for(grant.actor),
    )
    response.status_code = INVALID if form.errors else 200
    return response


@require_safe
@page(Role.CONTROL, Role.RECEIVER, Role.SCENE)
@unless_unchanged
def alarms(request: HttpRequest, grant: Grant) -> HttpResponse:
    """The most urgent alarm, for a page that is not a board."""
    ringing = next((task for task in tasks_for(grant.actor) if task.alarm), None)
    return render_board(request, grant, "boards/parts/ringing.html", task=ringing)


@require_POST
@page(Role.CONTROL, Role.SCENE)
def join(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    actions.join(grant.actor, access.incident_to_change(grant.actor, incident_id))
    return redirect("boards:incident", incident_id)


@require_safe
@page(Role.CONTROL, Role.SCENE)
def places(request: HttpRequest, grant: Grant) -> HttpResponse:
    """What the place that is being typed would be taken to mean."""
    text = request.GET.get("place", "").strip()[: limits.TEXT_LENGTH]
    context: dict[str, object] = {"text": text}
    try:
        place = find_place(text, grant.region)
        site = grant.hospital or next(iter(grant.region.chain()), None)
        miles = place.position.miles_to(site.position) if site else None
        context |= {"place": place, "site": site, "miles": miles}
        context["is_outside"] = not Territory(grant.region).holds(place.position)
    except Refusal:
        context["choices"] = find_places(text, grant.region)
    return render(request, "boards/forms/understood.html", context)
