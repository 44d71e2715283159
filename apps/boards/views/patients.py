"""The patient log, and finding someone in it."""

from collections.abc import Iterable

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_http_methods

from apps.accounts.models import Grant
from apps.boards import searches
from apps.boards.forms.patients import SearchForm
from apps.boards.tasks import tasks_for
from apps.boards.views.live import render_board
from apps.core.counts import Triage
from apps.incidents import access, actions
from apps.incidents.actions.viewing import record_view
from apps.incidents.models import Patient
from apps.web.forms import posted, refusals_shown_in
from apps.web.pages import page


@require_http_methods(["GET", "HEAD", "POST"])
@page()
def patient_log(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    """A search is posted, so that no name is ever in an address."""
    actor = grant.actor
    incident, part = access.incident_to_read(actor, incident_id, access.PARTICIPANTS)
    form, found = SearchForm(posted(request)), None
    patients = access.patients_seen_by(actor, incident, part).current()
    if not form.is_bound:
        found = searches.recall(request, patients)
    elif form.is_valid():
        with refusals_shown_in(form):
            found = actions.find_patients(actor, incident, **form.cleaned_data)
            searches.remember(request, found)
    record_view(actor, incident, "the patient log")

    def rows(shown: Iterable[Patient]) -> list[tuple[Patient, bool]]:
        return [(each, access.sees_details(actor, incident, each.load)) for each in shown]

    return render_board(
        request,
        grant,
        "boards/patients.html",
        incident=incident,
        form=form if part in access.CHAIN else None,
        address=searches.address_for_a_search(request),
        found=None if found is None else rows(found),
        words=[(color, incident.plan.words.color(color)) for color in Triage],
        patients=rows(patients),
        tasks=tasks_for(actor, beside=incident),
    )
