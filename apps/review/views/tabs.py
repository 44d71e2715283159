"""The frame that an incident's review pages share."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone

from apps.incidents import access
from apps.incidents.access import Part
from apps.incidents.models import Incident

TABS = {
    "report": ("Report", access.REVIEWERS),
    "moment": ("Who knew what when", access.REVIEWERS),
    "form": ("Forms", (*access.REVIEWERS, Part.RECEIVER)),
    "critique": ("Your critique", access.PARTICIPANTS),
    "findings": ("Findings", access.READERS),
    "improvements": ("Improvements", access.READERS),
    "record": ("Record", access.REVIEWERS),
}


def render_tab(
    request: HttpRequest, tab: str, incident: Incident, part: Part, **context: Any
) -> HttpResponse:
    """Times are in the incident's zone, which a hospital across a state line may not share."""
    tabs = [
        (label, _address(name, incident), name == tab)
        for name, (label, parts) in TABS.items()
        if part in parts
    ]
    context |= {"incident": incident, "tabs": tabs, "is_reviewer": part in access.REVIEWERS}
    with timezone.override(incident.zone):
        return render(request, f"review/{tab}.html", context)


def _address(tab: str, incident: Incident) -> str:
    first_form = ["patients"] if tab == "form" else []
    return reverse(f"review:{tab}", args=[incident.pk, *first_form])
