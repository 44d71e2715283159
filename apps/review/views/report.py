from pathlib import Path

from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils import timezone
from django.views.decorators.http import require_safe

from apps.accounts.models import Grant
from apps.core.refusals import Conflict
from apps.drills.exporting import scenario_of
from apps.incidents import access
from apps.incidents.actions.viewing import record_view
from apps.review.access import incident_for
from apps.review.exports.files import download
from apps.review.history.verifying import verify
from apps.review.report.contents import Report
from apps.review.views.tabs import render_tab
from apps.web.pages import page

STYLE_SHEETS = (
    "web/tokens.css",
    "web/layout.css",
    "review/review.css",
    "review/charts.css",
    "roads/map.css",
)


@require_safe
@page()
def report(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    incident, part = incident_for(grant.actor, incident_id, access.READERS)
    if part not in access.REVIEWERS:
        return redirect("review:critique", incident.pk)
    contents = Report(incident)
    if contents.has_reasons:
        record_view(grant.actor, incident, "the reasons in the report")
    return render_tab(request, "report", incident, part, report=contents, in_portal=True)


@require_safe
@page()
def report_file(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    """One file that needs no server. It holds no free text, since that could name a patient."""
    incident, _ = incident_for(grant.actor, incident_id, access.REVIEWERS)
    styles = "".join(Path(str(finders.find(name))).read_text("utf-8") for name in STYLE_SHEETS)
    context = {"incident": incident, "report": Report(incident), "styles": styles}
    with timezone.override(incident.zone):
        html = render_to_string("review/report_file.html", context)
    return download(html, "text/html; charset=utf-8", incident, "report.html")


@require_safe
@page()
def scenario_file(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    incident, _ = incident_for(grant.actor, incident_id, access.REVIEWERS)
    if fault := verify(incident).fault:
        raise Conflict(f"A record that is not whole makes no scenario. {fault}")
    return download(scenario_of(incident).as_json(), "application/json", incident, "scenario.json")
