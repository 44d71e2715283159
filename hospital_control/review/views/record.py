from django import forms
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from hospital_control.accounts.models import Grant
from hospital_control.incidents import access
from hospital_control.incidents.events import PatientsSearched
from hospital_control.review.access import incident_for
from hospital_control.review.erasure import erased_on
from hospital_control.review.events import DetailsErased, DetailsViewed
from hospital_control.review.record import Record
from hospital_control.review.timeline import Timeline
from hospital_control.review.verifying import Checkpoint, require_not_anothers, verify
from hospital_control.review.views.tabs import render_tab
from hospital_control.web.forms import refusals_shown_in
from hospital_control.web.pages import page


class CheckpointForm(forms.Form):
    checkpoint = forms.CharField(
        label="An earlier checkpoint",
        help_text="Paste it from a stand-down or a saved report, with any words around it.",
    )


@require_safe
@page()
def record(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    incident, part = incident_for(grant.actor, incident_id, access.REVIEWERS)
    form = CheckpointForm(request.GET if "checkpoint" in request.GET else None)
    checkpoint, read = None, Record(incident)
    if form.is_valid():
        with refusals_shown_in(form):
            pasted = Checkpoint.parse(form.cleaned_data["checkpoint"])
            require_not_anothers(pasted, incident)
            checkpoint = pasted
    return render_tab(
        request,
        "record",
        incident,
        part,
        form=form,
        verdict=verify(incident, events=read.events),
        checkpoint=checkpoint,
        checked=checkpoint and verify(incident, checkpoint=checkpoint, events=read.events),
        looks=Timeline(read).lines(only=(DetailsViewed, PatientsSearched, DetailsErased)),
        erased_on=erased_on(incident),
    )
