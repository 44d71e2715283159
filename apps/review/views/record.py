from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from apps.accounts.models import Grant
from apps.incidents import access
from apps.incidents.events import DetailsViewed, PatientsSearched
from apps.review.access import incident_for
from apps.review.events import DetailsErased
from apps.review.forms.record import CheckpointForm
from apps.review.history.record import Record
from apps.review.history.timeline import Timeline
from apps.review.history.verifying import Checkpoint, require_not_anothers, verify
from apps.review.queries.retention import erased_on
from apps.review.views.tabs import render_tab
from apps.web.forms import refusals_shown_in
from apps.web.pages import page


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
