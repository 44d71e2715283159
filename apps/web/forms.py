"""How forms look, what binds one, and how a refusal gets back to whoever sent it."""

from collections.abc import Iterator
from contextlib import contextmanager

from django import forms
from django.contrib import messages
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, QueryDict

from apps.core.refusals import Refusal


class Renderer(TemplatesSetting):
    form_template_name = "web/forms/form.html"
    field_template_name = "web/forms/field.html"


def posted(request: HttpRequest) -> QueryDict | None:
    """What binds a form: nothing, unless the request is a POST."""
    return request.POST if request.method == "POST" else None


@contextmanager
def refusals_shown_in(form: forms.BaseForm) -> Iterator[None]:
    """Put a refusal beside the field that it names, so that what was typed stays."""
    try:
        yield
    except Refusal as refusal:
        form.add_error(refusal.field if refusal.field in form.fields else None, str(refusal))


@contextmanager
def refusals_announced(request: HttpRequest) -> Iterator[None]:
    """Put a refusal at the top of the next page, for a button that has no fields."""
    try:
        yield
    except Refusal as refusal:
        messages.error(request, str(refusal))
