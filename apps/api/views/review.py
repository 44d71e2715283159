"""The plans' forms, as files."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from apps.api.endpoint import REFUSALS, Endpoint
from apps.review.exports import files, forms


class AnyAccept(DefaultContentNegotiation):
    """The address names the format, so `Accept: text/csv` is not refused. Refusals stay JSON."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


class ExportQuery(serializers.Serializer[Any]):
    hospital = serializers.CharField(
        required=False, max_length=64, help_text="One receiver's part of the form."
    )


class Export(Endpoint, route="incidents/<int:id>/exports/<slug:name>.<slug:ending>"):
    content_negotiation_class = AnyAccept

    @extend_schema(
        operation_id="export",
        parameters=[
            OpenApiParameter("name", str, OpenApiParameter.PATH, enum=list(forms.TITLES)),
            OpenApiParameter("ending", str, OpenApiParameter.PATH, enum=list(files.FORMATS)),
            ExportQuery,
        ],
        responses={
            **{
                ("200", content_type.partition(";")[0]): OpenApiTypes.BINARY
                for _, content_type in files.FORMATS.values()
            },
            **REFUSALS,
        },
    )
    def get(self, request: Request, id: int, name: str, ending: str) -> HttpResponse:
        """One of the plans' forms. A receiver may have only its own part of `patients`
        and `tracking`.

        Each export of those two, or of `activity`, is written in the record.
        """
        files.check_format(ending)
        query = ExportQuery(data=request.query_params.dict())
        query.is_valid(raise_exception=True)
        hospital_id = query.validated_data.get("hospital", "")
        form = forms.fill(self.actor, id, name, hospital_id=hospital_id, exported=True)
        return files.as_file(form, ending)
