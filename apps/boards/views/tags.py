"""Reading a tag with a camera, and taking it in at the receiver's door."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.boards.barcodes import tags_in
from apps.boards.forms import Subject
from apps.boards.forms.base import named
from apps.boards.forms.tags import AddTaggedWalkIn, ScanForm
from apps.boards.views.perform import done
from apps.core.refusals import Conflict, Refusal
from apps.core.text import counted, listing
from apps.incidents import access, actions
from apps.incidents.queries.tags import wearers
from apps.web.pages import page


@require_POST
@page(Role.CONTROL, Role.RECEIVER, Role.SCENE, Role.FAMILY)
def read(request: HttpRequest, grant: Grant) -> HttpResponse:
    """The body is one picture. It is not kept."""
    return JsonResponse({"tags": tags_in(request.body)})


@require_POST
@page(Role.RECEIVER, Role.CONTROL)
def scan(request: HttpRequest, grant: Grant, incident_id: int | None = None) -> HttpResponse:
    """Mark the tag's load as arrived, or offer to add a walk-in to the incident that is shown."""
    actor, hospital = grant.actor, named(grant.hospital)
    incident = access.incident_to_change(actor, incident_id) if incident_id else None
    scanned = ScanForm(request.POST)
    if not scanned.is_valid():
        raise Refusal(" ".join(map(str, scanned.errors["tag"])))
    tag = scanned.cleaned_data["tag"]

    found = wearers(tag, at=hospital, during=incident)
    ours = [each for each in found if each.surge and each.surge.hospital_id == hospital.pk]
    coming = list({each.load: None for each in ours if each.load and each.load.is_under_way})
    if len(coming) > 1:
        units = listing([str(each) for each in coming])
        raise Conflict(f"Tag {tag} is on {units}. Press Arrived on the one that is here.")
    if coming:
        load = coming[0]
        actions.arrive(actor, load.incident, load=load)
        return done(f"{load} has arrived, with {counted(load.counts.total, 'patient')}.")
    if ours:
        return done(f"Tag {tag} is here already: {ours[0]}.")
    if incident is None or incident.ended_at:
        raise Conflict(f"No load that is coming to you has tag {tag}.")

    part = access.require(actor, incident, AddTaggedWalkIn.parts)
    form = AddTaggedWalkIn(Subject(actor, incident, part, hospital=hospital))
    form.initial["tag"] = tag
    return render(request, form.page, {"form": form, "is_elsewhere": bool(found)})
