"""Alarms by push, on the device in one's hand."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.actors import HOSPITAL_ROLES, Role
from apps.accounts.models import Grant
from apps.notifications import web_push
from apps.setup.forms.device import SubscriptionForm
from apps.web.pages import page

WITH_ALARMS = (*HOSPITAL_ROLES, Role.SCENE)


@require_safe
@page(*WITH_ALARMS)
def device(request: HttpRequest, grant: Grant) -> HttpResponse:
    return render(request, "setup/device.html", {"key": web_push.public_key()})


@require_POST
@page(*WITH_ALARMS)
def check(request: HttpRequest, grant: Grant) -> HttpResponse:
    return _state(request, grant, _endpoint(request))


@require_POST
@page(*WITH_ALARMS)
def turn_on(request: HttpRequest, grant: Grant) -> HttpResponse:
    web_push.subscribe(grant, **SubscriptionForm(request.POST).read())
    return _state(request, grant, _endpoint(request))


@require_POST
@page(*WITH_ALARMS)
def turn_off(request: HttpRequest, grant: Grant) -> HttpResponse:
    web_push.unsubscribe(endpoint := _endpoint(request))
    return _state(request, grant, endpoint)


@require_POST
@page(*WITH_ALARMS)
def test(request: HttpRequest, grant: Grant) -> HttpResponse:
    web_push.send_test(grant, endpoint := _endpoint(request))
    return _state(request, grant, endpoint)


def _endpoint(request: HttpRequest) -> str:
    return SubscriptionForm(request.POST).read()["endpoint"]


def _state(request: HttpRequest, grant: Grant, endpoint: str) -> HttpResponse:
    """The session remembers its device, so that logging out turns its alerts off."""
    if is_on := web_push.subscription_of(grant, endpoint) is not None:
        request.session[web_push.IN_SESSION] = endpoint
    return JsonResponse({"on": is_on})
