"""The schema, and the page that shows it. Neither needs a token."""

from functools import cache

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from rest_framework.renderers import JSONRenderer


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_schema(), content_type="application/json")


@cache
def _schema() -> bytes:
    """Made once, since it takes as long as dozens of loads and anyone may ask for it."""
    return JSONRenderer().render(SchemaGenerator().get_schema(public=True))  # type: ignore[no-untyped-call]
