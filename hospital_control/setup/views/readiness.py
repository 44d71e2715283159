"""The quiet days: who is listening, and each department's own page."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from hospital_control.accounts.actors import HOSPITAL_ROLES, Role
from hospital_control.accounts.models import Grant
from hospital_control.core import clock
from hospital_control.core.refusals import Forbidden, Refusal
from hospital_control.setup.actions import hospitals
from hospital_control.setup.actions.communications import start_test
from hospital_control.setup.forms.hospitals import CapabilitiesForm, InventoryForm
from hospital_control.setup.queries.readiness import past_tests, readiness_of
from hospital_control.web.pages import is_htmx, page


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
    try:
        start_test(grant)
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect("setup:readiness")


@page(*HOSPITAL_ROLES)
def department(request: HttpRequest, grant: Grant) -> HttpResponse:
    hospital, wish, plan = grant.hospital, request.POST.get("do"), grant.region.plan
    if hospital is None or not hospital.receives:
        raise Forbidden(f"{hospital} is marked as not receiving patients.")
    inventory = InventoryForm(hospital, plan.words, request.POST if wish == "inventory" else None)
    capabilities = CapabilitiesForm(hospital, request.POST if wish == "capabilities" else None)
    if inventory.is_valid():
        hospitals.report_inventory(grant, hospital, inventory.cleaned_data)
        messages.success(request, "Your inventory is up to date.")
    elif capabilities.is_valid():
        hospitals.confirm(grant, {hospital.pk: capabilities.corrections})
        messages.success(request, "Your capabilities are saved.")
    else:
        context = {"inventory": inventory, "form": capabilities, "plan": plan}
        return render(request, "setup/department.html", context | {"hospital": hospital})
    return redirect("setup:department")
