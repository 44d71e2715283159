"""A vehicle and who is aboard: counts first, and details only if there is time."""

from functools import cached_property
from typing import Any

from django import forms

from apps.boards.forms import fields
from apps.boards.forms.base import ActionForm
from apps.core import limits
from apps.core.care import Mode, Need
from apps.core.counts import COLORS
from apps.core.refusals import Refusal
from apps.core.text import counted
from apps.incidents.actions import PatientDetails
from apps.incidents.actions.roster import unnamed
from apps.incidents.queries.sheet import Sheet

MODES = {Mode.ALS: "ALS", Mode.BLS: "BLS", Mode.AIR: "Air", Mode.BUS: "Bus"}


class VehicleForm(ActionForm):
    DETAILS = ("mode", "needs", "tags", "ages", "backboards", "corridor", "requested", "elsewhere")

    unit = fields.name_field(
        "Unit",
        widget=forms.TextInput({"autocomplete": "off", "placeholder": "such as Medic 4"}),
        error_messages={"required": "Name the unit, so that its receiver knows who is coming."},
    )
    mode = forms.TypedChoiceField(
        label="Vehicle",
        choices=list(MODES.items()),
        coerce=Mode,
        initial=Mode.ALS,
        widget=forms.RadioSelect,
    )
    needs = forms.MultipleChoiceField(
        label="The sickest patient needs",
        choices=[(need.value, need.value.capitalize()) for need in Need],
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    tags = fields.text_field("Tags, sickest first, with spaces between", required=False)
    ages = fields.text_field("Ages, sickest first, with spaces between", required=False)
    backboards = fields.number_field("On backboards", limits.PATIENTS_PER_LOAD)
    deconned = forms.BooleanField(label="All aboard are decontaminated", required=False)
    corridor = fields.name_field("Transport corridor", required=False)

    def prepare(self) -> None:
        self.fields |= fields.steppers(self.words, limits.PATIENTS_PER_LOAD, required=False)

    @cached_property
    def hospitals(self) -> list[tuple[str, str]]:
        sheet = Sheet(self.incident)
        return fields.hospital_choices([*sheet.rows, *sheet.nearby])

    @property
    def details(self) -> list[forms.BoundField]:
        return [self[name] for name in self.DETAILS if name in self.fields]

    @property
    def has_wrong_details(self) -> bool:
        return any(field.errors for field in self.details)

    @property
    def steppers(self) -> list[forms.BoundField]:
        return [self[color] for color in COLORS]

    def clean_tags(self) -> list[str]:
        tags: list[str] = self.cleaned_data["tags"].replace(",", " ").split()
        if any(len(tag) > limits.TAG_LENGTH for tag in tags):
            raise forms.ValidationError(f"A tag has at most {limits.TAG_LENGTH} characters.")
        return tags

    def clean_ages(self) -> list[int]:
        one = fields.number_field("Age", limits.AGE)
        return [one.clean(age) for age in self.cleaned_data["ages"].replace(",", " ").split()]

    def aboard(self) -> list[PatientDetails]:
        """The patients, sickest first."""
        values = self.cleaned_data
        patients = unnamed(fields.counts_in(values))
        if not 1 <= len(patients) <= limits.PATIENTS_PER_LOAD:
            raise Refusal(f"Count who is aboard: from 1 to {limits.PATIENTS_PER_LOAD} patients.")
        tags, ages = values.get("tags", []), values.get("ages", [])
        backboards = values.get("backboards") or 0
        for name, count in {"tags": len(tags), "ages": len(ages), "backboards": backboards}.items():
            if count > len(patients):
                raise Refusal(
                    f"That is {count} {name} for {counted(len(patients), 'patient')}.", field=name
                )
        for patient, tag in zip(patients, tags, strict=False):
            patient["tag"] = tag
        for patient, age in zip(patients, ages, strict=False):
            patient["age"] = age
        for place, patient in enumerate(patients):
            patient["backboard"] = place < backboards
            patient["deconned"] = values.get("deconned", False)
        patients[0]["needs"] = values.get("needs", [])
        return patients

    def vehicle(self) -> dict[str, Any]:
        said = {name: self.cleaned_data[name] for name in ("unit", "mode", "corridor")}
        return said | {"patients": self.aboard()}
