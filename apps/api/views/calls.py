"""Twilio's door. It holds no token of ours: it signs each request with the region's."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from apps.core.refusals import Forbidden, Refusal
from apps.notifications import calls
from apps.notifications.models import Call
from apps.operations import keypad


@csrf_exempt
@require_POST
def keys(request: HttpRequest, token: str, turn: int) -> HttpResponse:
    try:
        call = _signed_for(request, token)
        script = keypad.answer(call.pk, turn=turn, keys=request.POST.get("Digits", ""))
    except Refusal as refusal:
        return _refused(refusal)
    return HttpResponse(script, content_type="text/xml; charset=utf-8")


@csrf_exempt
@require_POST
def ended(request: HttpRequest, token: str) -> HttpResponse:
    try:
        calls.note_ending(_signed_for(request, token), request.POST.get("CallStatus", ""))
    except Refusal as refusal:
        return _refused(refusal)
    return HttpResponse(status=204)


def _signed_for(request: HttpRequest, token: str) -> Call:
    from twilio.request_validator import RequestValidator

    known = Call.objects.filter(contact__region__twilio_account__isnull=False)
    call = get_object_or_404(known.select_related("contact__region__twilio_account"), token=token)
    # Twilio signed the address that it was given, which a proxy may have changed on the way.
    address = call.contact.site + request.get_full_path().removeprefix("/")
    validator = RequestValidator(call.contact.region.twilio_account.token)
    if not validator.validate(address, request.POST, request.headers.get("X-Twilio-Signature", "")):
        raise Forbidden("This request does not bear Twilio's signature.")
    return call


def _refused(refusal: Refusal) -> HttpResponse:
    return HttpResponse(str(refusal), status=refusal.status, content_type="text/plain")
