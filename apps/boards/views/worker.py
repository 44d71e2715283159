"""The service worker. It is served from the root, because that is as far as it may reach."""

import json

from django.http import HttpRequest, HttpResponse
from django.templatetags.static import static
from django.views.decorators.http import require_safe

from apps.web.edition import edition

PARTS = ("boards/offline-worker.js", "notifications/push-worker.js")


@require_safe
def service_worker(request: HttpRequest) -> HttpResponse:
    """A browser installs it anew when its text changes, so that names the edition."""
    parts = json.dumps([static(each) for each in PARTS])
    script = f"// {edition()}\nimportScripts(...{parts});\n"
    return HttpResponse(script, content_type="text/javascript; charset=utf-8")
