"""What every live board does."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.models import Grant
from apps.notifications import addresses
from apps.notifications.presence import note_screens


def render_board(request: HttpRequest, grant: Grant, template: str, **context: Any) -> HttpResponse:
    if sound := request.headers.get("X-Sound"):  # From a screen that has no socket to say it on.
        note_screens({addresses.of(grant.actor) or "": sound == "on"})
    return render(request, template, context)


def is_refresh(request: HttpRequest) -> bool:
    """A refresh takes only the live regions, so the forms outside them need not be built."""
    return "X-Refresh" in request.headers
