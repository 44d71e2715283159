from typing import Any

from django import forms
from django.db.models import Q

from apps.core.refusals import Refusal
from apps.drills.inventing import MOST_PATIENTS
from apps.drills.scenario import Scenario, parse_scenario
from apps.incidents.models import Incident
from apps.regions.models import Hospital, Region
from apps.roads.fields import PlaceField

MOST_MEGABYTES = 5
MOST_SEED = 999_999
SPEEDS = {1: "Real time", 2: "2 times as fast", 5: "5 times", 10: "10 times", 30: "30 times"}
LARGE = {"patients": 600, "walk_ins": 420, "kind": Incident.Kind.TRAUMA, "speed": 2}


class DrillForm(forms.Form):
    place = PlaceField(
        label="Where",
        required=False,
        help_text="A town, a ZIP code, a landmark, a hospital or coordinates.",
    )
    patients = forms.IntegerField(
        label="How many patients", min_value=1, max_value=MOST_PATIENTS, initial=30
    )
    walk_ins = forms.IntegerField(
        label="How many of them are walk-ins",
        required=False,
        min_value=0,
        max_value=MOST_PATIENTS,
        help_text="They crowd the nearest hospitals, in every color. Blank means a few greens.",
    )
    kind = forms.ChoiceField(
        choices=Incident.Kind.choices, initial=Incident.Kind.TRAUMA, widget=forms.RadioSelect
    )
    speed = forms.TypedChoiceField(
        choices=SPEEDS,
        coerce=int,
        initial=1,
        widget=forms.RadioSelect,
        help_text="How fast vehicles load and travel. People keep the plan's time to answer.",
    )
    taking_part = forms.ModelMultipleChoiceField(
        Hospital.objects.none(),
        label="Who is taking part",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Their screens ring. A stand-in answers for every other hospital.",
    )
    seed = forms.IntegerField(
        required=False,
        min_value=0,
        max_value=MOST_SEED,
        help_text="Leave it blank for a new drill. The same seed and answers repeat one.",
    )
    file = forms.FileField(
        label="Scenario file",
        required=False,
        help_text="To play a past incident again, choose the scenario from its report. "
        "It gives the place, the patients and the kind.",
    )

    def __init__(self, region: Region, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        ours = Q(regions=region, receives=True) | Q(control_sites__region=region)
        ours |= Q(grant__region=region, grant__revoked_at=None)
        field: Any = self.fields["taking_part"]
        field.queryset = Hospital.objects.filter(ours).distinct().order_by("name")

    def clean_file(self) -> Scenario | None:
        upload = self.cleaned_data["file"]
        if upload is None:
            return None
        if upload.size > MOST_MEGABYTES * 2**20:
            raise forms.ValidationError(f"A scenario is at most {MOST_MEGABYTES} MB.")
        try:
            return parse_scenario(upload.read(), name=upload.name)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None

    def clean_place(self) -> str:
        place: str = self.cleaned_data["place"]
        if not place and "file" not in self.files:
            raise forms.ValidationError("Say where, or choose a scenario file.")
        return place
