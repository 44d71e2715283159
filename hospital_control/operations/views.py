from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse

from hospital_control.regions.models import Region


def healthz(request: HttpRequest) -> JsonResponse:
    try:
        Region.objects.exists()
    except DatabaseError:
        return JsonResponse({"ok": False}, status=503)
    return JsonResponse({"ok": True})
