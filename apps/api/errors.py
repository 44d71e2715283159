from typing import Any

from rest_framework.exceptions import NotAuthenticated, UnsupportedMediaType
from rest_framework.response import Response
from rest_framework.views import exception_handler

from apps.core.refusals import Refusal

ADVICE = {
    NotAuthenticated: "Send the header `Authorization: Bearer TOKEN`.",
    UnsupportedMediaType: "Send JSON, with the header `Content-Type: application/json`.",
}


def answer_refusal(error: Exception, context: dict[str, Any]) -> Response | None:
    """Give the actions' refusals the same shape as the serializers'."""
    if isinstance(error, Refusal):
        body = {error.field: [str(error)]} if error.field else {"detail": str(error)}
        return Response(body, status=error.status)
    response = exception_handler(error, context)
    for kind, advice in ADVICE.items():
        if response and isinstance(error, kind):
            response.data = {"detail": advice}
    return response
