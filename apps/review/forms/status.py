"""Narrowing the hospitals' history."""

from collections.abc import Sequence

from django import forms
from django.http import QueryDict

from apps.regions.models import Hospital


class YearForm(forms.Form):
    year = forms.IntegerField(min_value=2000, max_value=2999)


class HistoryForm(forms.Form):
    hospital = forms.ChoiceField(required=False)
    show = forms.ChoiceField(required=False, choices=[("", "Changes"), ("check-ins", "Check-ins")])

    def __init__(self, hospitals: Sequence[Hospital], data: QueryDict) -> None:
        super().__init__(data)
        self.hospitals = hospitals
        choices = [("", "All"), *((each.pk, each.spoken_name) for each in hospitals)]
        self.fields["hospital"].choices = choices  # type: ignore[attr-defined]

    @property
    def chosen(self) -> list[Hospital]:
        if not self.is_valid():
            return []
        return [each for each in self.hospitals if self.cleaned_data["hospital"] in {"", each.pk}]
