from typing import Any

from django import forms

from apps.core import limits
from apps.roads.fields import PlaceField

WAYS_OUT = {"road": "By road", "ferry": "By ferry", "none": "Only by air or boat"}


class PieceForm(forms.Form):
    """A whole extract, or with `size` and `offset` one piece of it."""

    extract = forms.FileField(
        label="Extract (.osm.pbf)", widget=forms.FileInput({"accept": ".pbf"}), max_length=255
    )
    size = forms.IntegerField(min_value=1, required=False, widget=forms.HiddenInput)
    offset = forms.IntegerField(min_value=0, required=False, widget=forms.HiddenInput)

    def piece(self) -> dict[str, Any]:
        file, size, offset = (self.cleaned_data[name] for name in ("extract", "size", "offset"))
        return {
            "name": file.name,
            "size": size or file.size,
            "offset": offset or 0,
            "piece": file.read(),
        }


class AreaForm(forms.Form):
    name = forms.CharField(help_text="Such as Vashon Island.", max_length=limits.NAME_LENGTH)
    place = PlaceField(label="Where it is")
    miles = forms.FloatField(
        label="Miles around that spot",
        help_text="Leave it blank for the whole of an island.",
        min_value=0.1,
        max_value=200,
        required=False,
    )
    way_out = forms.ChoiceField(
        label="How does an ambulance leave it?", choices=WAYS_OUT, widget=forms.RadioSelect
    )
    extra_minutes = forms.IntegerField(
        label="Minutes to add to the estimate",
        help_text="For a ferry, the wait and the crossing. 0 confirms the estimate.",
        min_value=0,
        max_value=limits.TRAVEL_MINUTES // 2,
        required=False,
    )

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        way_out = values.pop("way_out", None)
        values["ferry"] = way_out == "ferry"
        if way_out == "none":
            values["extra_minutes"] = None
        elif way_out and values.get("extra_minutes", 0) is None:
            self.add_error("extra_minutes", "Say how many minutes to add.")
        return values
