from datetime import datetime
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from hospital_control.accounts.models import Grant
from hospital_control.core import clock
from hospital_control.core.refusals import Refusal
from hospital_control.incidents import access, events
from hospital_control.review.access import incident_for
from hospital_control.review.moments import Moment
from hospital_control.review.record import Record
from hospital_control.review.timeline import Timeline
from hospital_control.review.typed_times import read_time
from hospital_control.review.views.tabs import render_tab
from hospital_control.review.views_record import record_view
from hospital_control.web.pages import page


class MomentForm(forms.Form):
    at = forms.CharField(label="A time, such as 14:05", required=False)
    event = forms.IntegerField(label="A load", required=False, widget=forms.Select)

    def __init__(self, record: Record, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.incident = record.incident
        self.fields["event"].widget.choices = [("", "Choose one"), *_decisions(record)]
        self.also: datetime | None = None

    def clean_at(self) -> datetime | None:
        if not self.cleaned_data["at"]:
            return None
        try:
            first, *later = read_time(self.cleaned_data["at"], self.incident)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        self.also = later[0] if later else None
        return first


@require_safe
@page()
def moment(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    incident, part = incident_for(grant.actor, incident_id, access.REVIEWERS)
    record = Record(incident)
    form = MomentForm(record, request.GET)
    found, also = None, None
    if form.is_valid():
        found, also = _find(record, **form.cleaned_data), form.also
        at = f"{found.at.astimezone(incident.zone):%Y-%m-%d %H:%M:%S}"
        form = MomentForm(record, initial={"at": at, "event": found.entry and found.entry.seq})
        if found.line and found.line.note:
            record_view(grant.actor, incident, "a note in the record")
    return render_tab(request, "moment", incident, part, form=form, moment=found, also=also)


def _find(record: Record, *, at: datetime | None, event: int | None) -> Moment:
    """With nothing chosen, the first load, or else the sheet at the end."""
    if event is None and at is None:
        event = next((seq for seq, _ in _decisions(record)), None)
    if event is not None:
        return Moment.of_event(record, event)
    return Moment(record, at or record.incident.ended_at or clock.now())


def _decisions(record: Record) -> list[tuple[int, str]]:
    timeline, found = Timeline(record), []
    for entry in record.entries:
        if isinstance(it := entry.happening, events.LoadAssigned | events.LoadDiverted):
            to = "diverted to" if isinstance(it, events.LoadDiverted) and it.former else "to"
            where = f"{timeline.unit(it.load)} {to} {record.name(it.decision.destination)}"
            found.append((entry.seq, f"{timeline.time(entry.at)}: {where}"))
    return found
