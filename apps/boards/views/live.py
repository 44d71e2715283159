"""What every live board does."""

import re
from functools import wraps
from typing import Any, ParamSpec

from django.db import connection
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseNotModified
from django.shortcuts import render
from django.utils.crypto import salted_hmac

from apps.accounts.models import Grant
from apps.core import clock
from apps.notifications import addresses
from apps.notifications.presence import GONE_AFTER, note_screens
from apps.web.edition import edition
from apps.web.pages import PageView

P = ParamSpec("P")

# Words such as "for 3 min" change with nothing but the time, so no drawing stands for longer.
STANDS_SECONDS = 10
TAG = re.compile(r'"(\d{1,12})-')

# These move whenever something is recorded, rings, is answered, or a hospital, a call or a screen
# changes. One statement reads them all, since every idle board asks.
SIGNS_OF_CHANGE = """
    SELECT
        (SELECT SUM(last_seq) FROM incidents_incident),
        (SELECT last_seq FROM notifications_inbox WHERE address = %(inbox)s),
        (SELECT COUNT(*) FROM notifications_notification
            WHERE inbox_id = %(inbox)s AND acknowledged_at IS NULL AND settled_at IS NULL),
        (SELECT COUNT(*) + COUNT(lifted_at) FROM incidents_outage),
        (SELECT MAX(id) FROM incidents_checkin),
        (SELECT COUNT(*) FROM incidents_call),
        (SELECT MAX(at) FROM incidents_call),
        (SELECT COUNT(*) FROM notifications_presence WHERE seen_at >= %(lately)s),
        (SELECT COUNT(*) FROM notifications_presence WHERE sound_at >= %(lately)s)
"""


def render_board(request: HttpRequest, grant: Grant, template: str, **context: Any) -> HttpResponse:
    _note_screen(request, grant)
    return render(request, template, context | {"is_refresh": is_refresh(request)})


def is_refresh(request: HttpRequest) -> bool:
    """A refresh takes only the live regions, so the forms and the menu need not be built."""
    return "X-Refresh" in request.headers


def unless_unchanged(view: PageView[P]) -> PageView[P]:
    """Answer 304, without drawing the board, to one whose drawing still stands.

    A board that is told of a change asks without its tag, so a tag never holds one back.
    """

    @wraps(view)
    def conditional(
        request: HttpRequest, grant: Grant, /, *args: P.args, **kwargs: P.kwargs
    ) -> HttpResponseBase:
        if request.method != "GET":
            return view(request, grant, *args, **kwargs)
        # Read first: a change that comes during the drawing then costs a redraw, and is not lost.
        state, now = _state(request, grant), int(clock.now().timestamp())
        held = request.headers.get("If-None-Match", "")
        drawn = int(found[1]) if (found := TAG.search(held)) else 0
        if 0 <= now - drawn < STANDS_SECONDS and _tag(state, drawn) in held:
            _note_screen(request, grant)
            return HttpResponseNotModified(headers={"ETag": f'W/"{_tag(state, drawn)}"'})
        response = view(request, grant, *args, **kwargs)
        if response.status_code == 200:
            response["ETag"] = f'W/"{_tag(state, now)}"'
        return response

    return conditional


def _state(request: HttpRequest, grant: Grant) -> str:
    lately = connection.ops.adapt_datetimefield_value(clock.now() - GONE_AFTER)
    with connection.cursor() as cursor:
        cursor.execute(SIGNS_OF_CHANGE, {"inbox": addresses.of(grant.actor), "lately": lately})
        signs = cursor.fetchone()
    return repr((edition(), request.get_full_path(), grant.pk, grant.actor, signs))


def _tag(state: str, drawn: int) -> str:
    digest = salted_hmac(__name__, f"{drawn} {state}", algorithm="sha256").hexdigest()
    return f"{drawn}-{digest[:24]}"


def _note_screen(request: HttpRequest, grant: Grant) -> None:
    if sound := request.headers.get("X-Sound"):  # From a screen that has no socket to say it on.
        note_screens({addresses.of(grant.actor) or "": sound == "on"})
