"""A form's field for a place, with a map to point at."""

from typing import Any

from django import forms

from apps.core import limits


class PlaceField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        options.setdefault("template_name", "roads/place_field.html")
        super().__init__(max_length=limits.TEXT_LENGTH, **options)
