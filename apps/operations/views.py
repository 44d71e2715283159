"""Health. None of it needs a login, since logging in needs the database."""

from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe

from apps.operations.database import lacks_standby
from apps.operations.status import checks
from apps.regions.models import Region


@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """For a load balancer: loads are answered without Redis or the worker, so only this counts."""
    try:
        Region.objects.exists()
        ok = not lacks_standby()
    except DatabaseError:
        ok = False
    return JsonResponse({"ok": ok}, status=200 if ok else 503)


@require_safe
def statusz(request: HttpRequest) -> JsonResponse:
    """For a monitor: 503 when any part is failing."""
    found = checks()
    ok = all(check.ok for check in found)
    parts = {
        check.part: {"ok": check.ok, "detail": check.detail, **check.figures} for check in found
    }
    return JsonResponse({"ok": ok, **parts}, status=200 if ok else 503)


@require_safe
def status(request: HttpRequest) -> HttpResponse:
    found = checks()
    context = {"checks": found, "ok": all(check.ok for check in found)}
    return HttpResponse(render_to_string("operations/status.html", context))
