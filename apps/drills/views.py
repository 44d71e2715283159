import secrets
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.core.refusals import NotFound
from apps.drills.forms import LARGE, MOST_SEED, DrillForm
from apps.drills.inventing import hospitals_around, invent
from apps.drills.models import Simulation
from apps.drills.simulator import start_drill, stop_drill
from apps.incidents import access
from apps.regions.places import find_scene
from apps.web.forms import refusals_shown_in
from apps.web.pages import page

LISTED = 10


@require_http_methods(["GET", "HEAD", "POST"])
@page(Role.CONTROL, Role.ADMIN)
def drills(request: HttpRequest, grant: Grant) -> HttpResponse:
    _require_may_run(grant)
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form = DrillForm(grant.region, *sent, initial=_suggested(grant, large="large" in request.GET))
    if form.is_valid():
        with refusals_shown_in(form):
            simulation = _start(grant, form.cleaned_data)
            if grant.hospital_id in simulation.taking_part:
                return redirect("boards:incident", simulation.incident_id)
            messages.success(request, f"{simulation.incident} has started.")
            return redirect("drills:index")
    ours = Simulation.objects.filter(incident__region=grant.region).select_related("incident")
    context = {"form": form, "large": LARGE, "simulations": ours.order_by("-pk")[:LISTED]}
    return render(request, "drills/drills.html", context, status=400 if form.errors else 200)


@require_POST
@page(Role.CONTROL, Role.ADMIN)
def stop(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    _require_may_run(grant)
    ours = Simulation.objects.filter(incident__region=grant.region)
    simulation = ours.filter(incident__pk=incident_id).first()
    if simulation is None:
        raise NotFound("There is no such drill in your region.")
    if not simulation.incident.ended_at:
        stop_drill(simulation, by=grant.actor.name)
    return redirect("drills:index")


def _require_may_run(grant: Grant) -> None:
    if grant.role != Role.ADMIN:
        access.require_may_activate(grant.actor, grant.region)


def _suggested(grant: Grant, *, large: bool) -> dict[str, Any]:
    """The large drill comes filled in, a mile or so north of the first control site."""
    suggested: dict[str, Any] = {"taking_part": [grant.hospital_id]}
    if large:
        suggested |= LARGE
        if site := next(iter(grant.region.chain()), None):
            suggested["place"] = f"{site.latitude + 0.015:.3f}, {site.longitude:.3f}"
    return suggested


def _start(grant: Grant, wanted: dict[str, Any]) -> Simulation:
    region = grant.region
    seed = secrets.randbelow(MOST_SEED) if wanted["seed"] is None else wanted["seed"]
    if wanted["file"]:
        where, scenario = "", wanted["file"].model_copy(update={"plan": region.plan})
    else:
        place = find_scene(wanted["place"], region).as_said()
        where = place.name
        scenario = invent(
            hospitals_around(region, place.position),
            plan=region.plan,
            place=place,
            patients=wanted["patients"],
            walk_ins=wanted["walk_ins"],
            kind=wanted["kind"],
            seed=seed,
        )
    # The scene asks the first of these that is in the chain: whoever started the drill, if it can.
    order = [grant.hospital, *region.chain()]
    taking_part = sorted(wanted["taking_part"], key=lambda each: [*order, each].index(each))
    return start_drill(
        region,
        scenario,
        place=where,
        seed=seed,
        speed=wanted["speed"],
        taking_part=taking_part,
    )
