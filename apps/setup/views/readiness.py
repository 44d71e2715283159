"""The quiet days: who is listening, and the test that shows it."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.core import clock
from apps.setup.actions.communications import start_test
from apps.setup.queries.readiness import past_tests, readiness_of
from apps.web.forms import refusals_announced
from apps.web.pages import is_htmx, page


@require_safe
@page(Role.ADMIN, Role.CONTROL)
def readiness(request: HttpRequest, grant: Grant, test_id: int | None = None) -> HttpResponse:
    tests = past_tests(grant.region)
    test = get_object_or_404(tests, pk=test_id) if test_id else tests.first()
    context = {"state": readiness_of(grant.region, test), "now": clock.now(), "tests": tests[:12]}
    template = "setup/readiness_now.html" if is_htmx(request) else "setup/readiness.html"
    return render(request, template, context)


@require_POST
@page(Role.ADMIN, Role.CONTROL)
def test_communications(request: HttpRequest, grant: Grant) -> HttpResponse:
    with refusals_announced(request):
        start_test(grant)
    return redirect("setup:readiness")
