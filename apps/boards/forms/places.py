"""Saying where something is: by its name, or with a click on the map."""

from typing import Any

from django import forms

from apps.core.refusals import Refusal
from apps.regions.models import Region
from apps.regions.places import Place, find_place
from apps.regions.territory import Territory
from apps.roads.fields import PlaceField

HELP = "A town, ZIP code, landmark or hospital. Or paste coordinates or a map link."
ELSEWHERE = "elsewhere"


def place_field(**options: Any) -> forms.CharField:
    options.setdefault("template_name", "boards/forms/place.html")
    options.setdefault("help_text", HELP)
    return PlaceField(
        label="Where?",
        widget=forms.TextInput({"autocomplete": "off", "autofocus": True}),
        **options,
    )


class FarPlaceForm(forms.Form):
    """A scene outside the region is more often a slip than not, so it is asked about first."""

    far = forms.CharField(required=False, widget=forms.HiddenInput)  # Her answer, if she was asked.

    far_place: Place | None = None

    def confirmed_place(self, region: Region) -> Place | None:
        """None if she said that it is not there. An answer holds for one place only."""
        place = find_place(self.cleaned_data["place"], region)
        territory, answer = Territory(region), self.cleaned_data["far"]
        if territory.holds(place.position):
            return place
        self.far_place = place
        if answer == place.spelled_out:
            return place
        if answer == ELSEWHERE:
            return None
        raise Unconfirmed(
            f"{territory.how_far(place.label, place.position)} Is it there?", field="place"
        )


class Unconfirmed(Refusal):
    pass
