from typing import Any

from django import forms

from apps.core import limits
from apps.core.care import LEVEL_NAMES
from apps.core.counts import COLORS
from apps.plans.schema import Words
from apps.regions.lists.report import Value
from apps.regions.models import Hospital
from apps.regions.short_names import LONGEST
from apps.roads.fields import PlaceField
from apps.setup.forms.region import PLACE_HELP


def _flag(label: str) -> forms.BooleanField:
    return forms.BooleanField(label=label, required=False)


class CapabilitiesForm(forms.Form):
    """It remembers what it showed, so that saving it does not undo someone else's change."""

    phone = forms.CharField(label="ED phone", required=False, max_length=60)
    trauma_level = forms.TypedChoiceField(
        choices=[("", "None"), *LEVEL_NAMES.items()], coerce=int, empty_value=None, required=False
    )
    pediatric = _flag("Pediatric")
    children_only = _flag("Children only")
    burn = _flag("Burn")
    obstetric = _flag("Obstetric")
    neuro = _flag("Neuro")
    helipad = _flag("Helipad")
    decon = _flag("Decon")

    def __init__(self, hospital: Hospital, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.hospital = hospital
        self.facts = [name for name in self.fields if hasattr(hospital, name)]
        for name in self.facts:
            self.initial[name] = getattr(hospital, name)
            self.fields[name].show_hidden_initial = True
        self.initial["trauma_level"] = hospital.trauma_level or hospital.presumed_level

    @property
    def corrections(self) -> dict[str, Value]:
        """With a presumed level, which would otherwise be lost by confirming it."""
        said = {*self.changed_data, "trauma_level" if self.hospital.presumed_level else ""}
        return {name: self.cleaned_data[name] for name in self.facts if name in said}

    def flags(self) -> list[forms.BoundField]:
        return [field for field in self if field.widget_type == "checkbox"]


class ListingForm(CapabilitiesForm):
    name = forms.CharField(max_length=200)
    short_name = forms.CharField(
        help_text="Said on the radio, and shown on the boards. Leave it blank for a suggestion.",
        max_length=LONGEST,
        required=False,
    )
    receives = _flag("Receives patients")

    field_order = ["name", "short_name", "receives"]

    def __init__(self, hospital: Hospital, *args: Any, **kwargs: Any) -> None:
        super().__init__(hospital, *args, **kwargs)
        self.initial["short_name"] = hospital.spoken_name


class RowForm(ListingForm):
    """One row of the table. Its column's heading is all the label that shows."""

    def __init__(self, hospital: Hospital, data: Any = None) -> None:
        super().__init__(hospital, data, prefix=hospital.pk, auto_id=False)
        for field in self:
            field.field.help_text = ""
            field.field.widget.attrs["aria-label"] = f"{field.label}: {hospital}"

    @property
    def answers_a_doubt(self) -> bool:
        return not {"receives", "children_only", "trauma_level"}.isdisjoint(self.changed_data)


class HospitalForm(ListingForm):
    place = PlaceField(label="Where it is", help_text=PLACE_HELP)

    def __init__(self, hospital: Hospital, data: Any = None) -> None:
        super().__init__(hospital, data)
        if hospital.pk:
            self.fields["place"].required = False
            self.fields["place"].label = "Move it to"


class InventoryForm(forms.Form):
    def __init__(self, hospital: Hospital, words: Words, data: Any = None) -> None:
        super().__init__(data)
        for color in COLORS:
            name = f"inventory_{color}"
            self.fields[name] = forms.IntegerField(
                label=words.color(color).capitalize(),
                required=False,
                show_hidden_initial=True,
                min_value=0,
                max_value=limits.TALLY,
                initial=getattr(hospital, name),
            )

    def clean(self) -> None:
        blank = [name for name, count in self.cleaned_data.items() if count is None]
        if len(blank) < len(COLORS):
            for name in blank:
                self.add_error(name, "Give a number. Zero is an answer.")

    def colors(self) -> list[tuple[str, forms.BoundField]]:
        return list(zip(COLORS, self, strict=True))
