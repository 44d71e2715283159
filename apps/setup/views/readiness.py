"""The quiet days: who is listening, and each department's own page."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.actors import HOSPITAL_ROLES, Role
from apps.accounts.models import Grant
from apps.core import clock
from apps.core.refusals import Forbidden
from apps.setup.actions import hospitals
from apps.setup.actions.communications import start_test
from apps.setup.forms.hospitals import CapabilitiesForm, InventoryForm
from apps.setup.queries.readiness import past_tests, readiness_of
from apps.web.forms import posted, refusals_announced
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


@page(*HOSPITAL_ROLES)
def department(request: HttpRequest, grant: Grant) -> HttpResponse:
    hospital, plan = grant.hospital, grant.region.plan
    if hospital is None or not hospital.receives:
        raise Forbidden(f"{hospital} is marked as not receiving patients.")
    inventory = InventoryForm(hospital, plan.words, posted(request))
    form = CapabilitiesForm(hospital, posted(request))
    if inventory.is_valid() and form.is_valid():
        hospitals.correct(grant, hospital, form.corrections, inventory=inventory.cleaned_data)
        messages.success(request, "Your inventory and capabilities are saved.")
        return redirect("setup:department")
    context = {"hospital": hospital, "inventory": inventory, "form": form, "plan": plan}
    return render(request, "setup/department.html", context)
