from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from apps.accounts.models import Grant
from apps.incidents import access
from apps.incidents.actions.viewing import record_view
from apps.review.access import SENDS_FINDINGS, incident_for
from apps.review.actions.critique import give_critique, send_findings
from apps.review.forms.critique import CritiqueForm, FindingsForm
from apps.review.queries import critiques
from apps.review.queries.due import standing_of
from apps.review.views.tabs import render_tab
from apps.web.forms import refusals_shown_in
from apps.web.pages import page


@page()
def critique(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    incident, part = incident_for(grant.actor, incident_id, access.READERS)
    if part not in access.PARTICIPANTS and request.method != "POST":
        return redirect("review:findings", incident.pk)
    own = critiques.own_critique(grant.actor, incident).first()
    form = CritiqueForm(request.POST or None, initial=own.answers if own else None)
    form.ask(incident)
    if form.is_valid():
        with refusals_shown_in(form):
            give_critique(grant.actor, incident, answers=form.cleaned_data)
            messages.success(request, "Your critique is handed in. You can still change it.")
            return redirect("review:critique", incident.pk)
    return render_tab(request, "critique", incident, part, form=form, own=own)


@page()
def findings(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    incident, part = incident_for(grant.actor, incident_id, access.READERS)
    form = FindingsForm(request.POST or None)
    if form.is_valid():
        with refusals_shown_in(form):
            send_findings(grant.actor, incident, **form.cleaned_data)
            messages.success(request, "The findings were sent to all who took part.")
            return redirect("review:findings", incident.pk)
    returns = critiques.Returns(incident) if part in access.REVIEWERS else None
    if returns and returns.topics:
        record_view(grant.actor, incident, "the critiques")
    return render_tab(
        request,
        "findings",
        incident,
        part,
        form=form,
        may_send=part in SENDS_FINDINGS and incident.ended_at,
        sent=incident.findings.select_related("note"),
        standing=standing_of(incident),
        returns=returns,
    )
