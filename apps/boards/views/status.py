"""The region's status board, and saying how one hospital stands."""

from collections import Counter

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from apps.accounts.models import Grant
from apps.boards.forms.status import OutageForm, capability_named
from apps.boards.tasks import tasks_for
from apps.boards.views.live import render_board
from apps.boards.views.perform import INVALID, done
from apps.incidents import access
from apps.incidents.actions import status as actions
from apps.incidents.models.state import Status
from apps.incidents.queries.status import about_a_lost_diversion, standing_of, standings
from apps.notifications import addresses
from apps.regions.models import Hospital
from apps.web.forms import posted, refusals_shown_in
from apps.web.pages import page

ROOMY, CROWDED = 9, 20  # Hospitals, past which the tiles shrink to stay on one screen.


@require_safe
@page()
def board(request: HttpRequest, grant: Grant) -> HttpResponse:
    actor = grant.actor
    hospitals = access.on_status_board(grant.region_id)
    listed = standings(sorted(hospitals, key=lambda each: each.spoken_name.casefold()))
    if len(listed) > CROWDED:  # Nobody scrolls a wall, so what is wrong comes first.
        listed.sort(key=lambda each: (-list(Status).index(each.status), not each.losses))
    counted = Counter(each.status for each in listed)
    has_inbox = addresses.of(actor) is not None
    tasks = tasks_for(actor) if has_inbox else []
    return render_board(
        request,
        grant,
        "boards/status/board.html",
        standings=listed,
        counts=[(status, counted[status]) for status in Status],
        size="large" if len(listed) <= ROOMY else "medium" if len(listed) <= CROWDED else "small",
        sets_all=access.is_in_chain(actor, grant.region_id),
        task=next((each for each in tasks if each.alarm), None),
        live=access.incidents_seen_by(actor).live() if has_inbox else [],
        has_inbox=has_inbox,
    )


@require_safe
@page()
def choices(request: HttpRequest, grant: Grant, hospital_id: str) -> HttpResponse:
    standing = standing_of(_settable(grant, hospital_id))
    return render(request, "boards/status/choices.html", {"standing": standing})


@require_http_methods(["GET", "POST"])
@page()
def begin(request: HttpRequest, grant: Grant, hospital_id: str, what: str) -> HttpResponse:
    hospital = _settable(grant, hospital_id)
    form = OutageForm(
        what,
        posted(request),
        longest_diversion=grant.region.plan.receivers.longest_diversion_minutes,
    )
    if form.is_valid():
        with refusals_shown_in(form):
            form.perform(grant.actor, hospital, keep_closure=_is_news(request, hospital))
            return done(f"{hospital.spoken_name} {form.state}.")
    context = {"form": form, "hospital": hospital}
    status = INVALID if form.is_bound else 200
    return render(request, "boards/status/form.html", context, status=status)


@require_POST
@page()
def reopen(request: HttpRequest, grant: Grant, hospital_id: str) -> HttpResponse:
    hospital = _settable(grant, hospital_id)
    doubt = about_a_lost_diversion(hospital)
    actions.set_status(
        grant.actor, hospital, status=Status.OPEN, keep_closure=_is_news(request, hospital)
    )
    return done(f"{hospital.spoken_name} is open.{doubt}")


@require_POST
@page()
def restore(request: HttpRequest, grant: Grant, hospital_id: str, what: str) -> HttpResponse:
    hospital, capability = _settable(grant, hospital_id), capability_named(what)
    actions.restore(grant.actor, hospital, capability)
    return done(f"{hospital.spoken_name} has {capability.spoken} again.")


@require_POST
@page()
def check_in(request: HttpRequest, grant: Grant, hospital_id: str) -> HttpResponse:
    hospital = _settable(grant, hospital_id)
    actions.check_in(grant.actor, hospital)
    return done(f"{hospital.spoken_name} has checked in.")


def _is_news(request: HttpRequest, hospital: Hospital) -> bool:
    """A button names the closure that it was drawn with, and must end no other."""
    now = standing_of(hospital).restriction
    seen = {None, Status.CLOSED, now and f"{Status.CLOSED}{now.pk}"}
    return request.GET.get("was") not in seen


def _settable(grant: Grant, hospital_id: str) -> Hospital:
    hospital = access.hospital_on_status_board(grant.actor, hospital_id)
    access.require_may_set_status(grant.actor, hospital)
    return hospital
