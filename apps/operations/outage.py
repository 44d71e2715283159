"""What a request is told when the database is gone, or too busy to give it a turn."""

from time import monotonic

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin

from apps.web.pages import is_htmx

NO_DATABASE = "The database is not answering. Try again. If it lasts, use the radio and paper."
RETRY_SECONDS = 2
REMEMBERED_SECONDS = 5


class OutageMiddleware(MiddlewareMixin):
    _lasts_until = 0.0

    @classmethod
    def is_out(cls) -> bool:
        """Whether a request has just found the database gone."""
        return monotonic() < cls._lasts_until

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, OperationalError | InterfaceError):
            return None
        OutageMiddleware._lasts_until = monotonic() + REMEMBERED_SECONDS
        response = _answer(request)
        response.status_code = 503
        response["Retry-After"] = RETRY_SECONDS
        return response


def _answer(request: HttpRequest) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": NO_DATABASE})
    if is_htmx(request):
        return HttpResponse(NO_DATABASE, content_type="text/plain; charset=utf-8")
    # Without the request, so that the layout does not ask the database who is logged in.
    page = HttpResponse(render_to_string("operations/outage.html"))
    if request.method == "GET":
        page["Refresh"] = 5 * RETRY_SECONDS  # Nobody stands by a wall screen to reload it.
    return page
