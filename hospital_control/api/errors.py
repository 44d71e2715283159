from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from rest_framework.response import Response
from rest_framework.views import exception_handler

from hospital_control.core.refusals import Refusal


def answer_refusal(error: Exception, context: dict[str, Any]) -> Response | None:
    """Give the actions' refusals the same shape as the serializers'."""
    if isinstance(error, Refusal):
        body = {error.field: [str(error)]} if error.field else {"detail": str(error)}
        return Response(body, status=error.status)
    if isinstance(error, RequestDataTooBig):
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        return Response({"detail": f"The body is over {limit:,} bytes."}, status=413)
    return exception_handler(error, context)
