from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from hospital_control.accounts.models import Grant
from hospital_control.incidents import access
from hospital_control.incidents.models import Incident
from hospital_control.review import critique as critiques
from hospital_control.review.access import SENDS_FINDINGS, incident_for
from hospital_control.review.due import standing_of
from hospital_control.review.views.tabs import render_tab
from hospital_control.review.views_record import record_view
from hospital_control.web.forms import refusals_shown_in
from hospital_control.web.pages import page

LONGEST_ANSWER = 10_000


class CritiqueForm(forms.Form):
    def ask(self, incident: Incident) -> None:
        for question in critiques.questions_for(incident):
            self.fields[question.key] = forms.CharField(
                label=question.title,
                help_text=question.prompt,
                required=False,
                max_length=LONGEST_ANSWER,
                widget=forms.Textarea({"rows": 3}),
            )


class FindingsForm(forms.Form):
    text = forms.CharField(
        label="Findings to send",
        help_text="Every hospital on the sheet, control and the scene get them. Name no patient.",
        max_length=LONGEST_ANSWER,
        widget=forms.Textarea({"rows": 6}),
    )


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
            critiques.give_critique(grant.actor, incident, answers=form.cleaned_data)
            messages.success(request, "Your critique is handed in. You can still change it.")
            return redirect("review:critique", incident.pk)
    return render_tab(request, "critique", incident, part, form=form, own=own)


@page()
def findings(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    incident, part = incident_for(grant.actor, incident_id, access.READERS)
    form = FindingsForm(request.POST or None)
    if form.is_valid():
        with refusals_shown_in(form):
            critiques.send_findings(grant.actor, incident, **form.cleaned_data)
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
