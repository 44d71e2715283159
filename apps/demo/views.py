"""The demo's front door. No other settings route to it."""

from ipaddress import ip_address

from django.contrib import auth
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from apps.accounts.actors import Role
from apps.accounts.sessions import grant_for_session, use_grant
from apps.core.refusals import Refusal
from apps.demo import story
from apps.demo.region import PARTS, SLUG, Part
from apps.notifications import addresses
from apps.notifications.models import Presence
from apps.notifications.presence import note_screens
from apps.regions.models import Region
from apps.web.pages import refused


@require_http_methods(["GET", "HEAD", "POST"])
def door(request: HttpRequest) -> HttpResponse:
    # Behind a proxy, the server puts the visitor's own address here.
    if not ip_address(request.META["REMOTE_ADDR"]).is_loopback:
        return refused(request, "The demo opens only on the machine that runs it.", status=403)
    region = Region.objects.get(pk=SLUG)
    part = next((each for each in PARTS if each.role == request.POST.get("role")), None)
    if part is None:
        context = {"parts": PARTS, "speed": story.SPEED, "running": region.incidents.live().last()}
        return render(request, "demo/door.html", context)
    try:
        return _enter(request, region, part)
    except Refusal as refusal:  # As administrator, the visitor may have taken the region apart.
        return refused(request, f"{refusal} Start the demo again to reset it.", status=409)


def _enter(request: HttpRequest, region: Region, part: Part) -> HttpResponse:
    grant, former = part.grant(region), grant_for_session(request.session, request.user)
    auth.login(request, grant.user)
    use_grant(request.session, grant)
    if "ordinary" in request.GET:
        return redirect("boards:status")
    # The simulator plays wherever no screen is open. Tell it now, before any socket can.
    if former:
        Presence.objects.filter(address=addresses.of(former.actor)).delete()
    if inbox := addresses.of(grant.actor):
        note_screens({inbox: False})
        incident = story.start_unless_running(region)
        if part.role is not Role.RECEIVER:
            return redirect("boards:incident", incident.pk)
    return redirect("home")
