"""What a request is told when it comes under a name that is not this installation's."""

from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from apps.operations import views

Handler = Callable[[HttpRequest], HttpResponse]

# A load balancer asks each machine by its IP address. These answers hold no link and no secret.
PROBES: dict[str, Handler] = {"/healthz": views.healthz, "/statusz": views.statusz}


def answer_other_hosts(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        try:
            request.get_host()
        except DisallowedHost:
            return PROBES.get(request.path, _wrong_address)(request)
        return get_response(request)

    return middleware


def _wrong_address(request: HttpRequest) -> HttpResponse:
    if request.path.startswith("/api/"):
        public = settings.PUBLIC_URL or "not set"
        detail = f"This server answers only at the address in HC_PUBLIC_URL, which is {public}."
        return JsonResponse({"detail": detail}, status=400)
    page = render_to_string("operations/wrong_address.html", {"public_url": settings.PUBLIC_URL})
    return HttpResponse(page, status=400)
