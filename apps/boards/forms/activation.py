"""Where, what, and about how many."""

from typing import Any

from django import forms
from django.conf import settings

from apps.accounts.models import Grant
from apps.allocation.estimate import Estimate
from apps.boards.forms.base import KeyedForm
from apps.boards.forms.fields import ClockField, name_field, number_field
from apps.boards.forms.places import FarPlaceForm, Unconfirmed
from apps.boards.forms.places import place_field as place_field
from apps.core import limits
from apps.core.counts import COLORS
from apps.core.refusals import Refusal
from apps.incidents import actions
from apps.incidents.models import Incident
from apps.incidents.queries.nearby import open_near
from apps.regions.places import Place


class ActivationForm(FarPlaceForm, KeyedForm):
    place = place_field(required=False)
    kind = forms.ChoiceField(
        label="What?", choices=Incident.Kind, initial=Incident.Kind.TRAUMA, widget=forms.RadioSelect
    )
    name = name_field(
        "In a word or two",
        required=False,
        widget=forms.TextInput({"placeholder": "such as Derailment", "autocomplete": "off"}),
    )
    contaminated = forms.BooleanField(label="Patients may be contaminated", required=False)
    total = number_field(
        "About how many patients?", limits.ESTIMATE, template_name="boards/forms/size_up.html"
    )
    # Neither is chosen beforehand, so that it is never either by accident.
    reality = forms.ChoiceField(
        label="Is it real?",
        choices=[("real", "Real incident"), ("drill", "Drill")],
        widget=forms.RadioSelect,
        error_messages={"required": "Say whether this is real or a drill."},
    )
    separate = forms.BooleanField(required=False, widget=forms.HiddenInput)

    def __init__(self, grant: Grant, data: Any = None) -> None:
        super().__init__(data)
        self.grant = grant
        words = grant.region.plan.words
        for color in COLORS:
            self.fields[color.value] = number_field(
                words.color(color).capitalize(), limits.ESTIMATE
            )
        if (timers := grant.region.plan.timers).call_back:
            self.fields["call_back_at"] = ClockField(
                label="Call-back time",
                help_text=f"If left blank, in {timers.call_back_minutes} min. You are reminded.",
                required=False,
            )
        if settings.DRILLS_ONLY:
            self.fields["reality"].choices = [("drill", "Drill")]  # type: ignore[attr-defined]
            self.initial["reality"] = "drill"

    @property
    def colors(self) -> list[forms.BoundField]:
        return [self[color.value] for color in COLORS]

    def understood(self) -> Place | None:
        """A place that is not understood never holds up an activation. The board asks again."""
        try:
            return self.confirmed_place(self.grant.region)
        except Unconfirmed as question:
            raise Unconfirmed(f"Not activated yet. {question}", field="place") from None
        except Refusal:
            return None

    def already_open(self) -> list[Incident]:
        """Those that may be this same incident."""
        if self.cleaned_data["separate"]:
            return []
        place, drill = self.understood(), self.cleaned_data["reality"] == "drill"
        ours = Incident.objects.live().filter(region=self.grant.region, drill=drill)
        if place is None:
            return list(ours)
        return list(
            dict.fromkeys([*open_near(place.position, drill=drill), *ours.filter(located=False)])
        )

    def activate(self) -> Incident:
        values, place = self.cleaned_data, self.understood()
        return actions.activate(
            self.grant.actor,
            region=self.grant.region,
            place=place and place.as_said(),
            estimate=Estimate.of(total=values["total"], **{c.value: values[c] for c in COLORS}),
            name=values["name"],
            kind=values["kind"],
            contaminated=values["contaminated"],
            call_back_at=values.get("call_back_at"),
            drill=values["reality"] == "drill",
            description=f"Reported at: {values['place']}" if values["place"] and not place else "",
        )
