from datetime import datetime

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from apps.accounts.models import Grant
from apps.core import clock
from apps.incidents import access
from apps.incidents.actions.viewing import record_view
from apps.review.access import incident_for
from apps.review.forms.moment import MomentForm, decisions_in
from apps.review.history.record import Record
from apps.review.queries.moments import Moment
from apps.review.views.tabs import render_tab
from apps.web.pages import page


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
        event = next((seq for seq, _ in decisions_in(record)), None)
    if event is not None:
        return Moment.of_event(record, event)
    return Moment(record, at or record.incident.ended_at or clock.now())
