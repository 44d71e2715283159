"""A new load: one that needs its destination, or one that has left without it."""

from dataclasses import replace
from typing import Any

from django import forms
from django.utils.functional import cached_property

from apps.allocation import Advice, Option
from apps.boards.answers import as_split, last_answered, overtaken_by
from apps.boards.forms import fields
from apps.boards.forms.base import Offer, Subject, named, offers
from apps.boards.forms.diverting import BEST_SHOWN
from apps.boards.forms.moves import Split
from apps.boards.forms.overruling import OverrulingForm
from apps.boards.forms.vehicle import VehicleForm
from apps.core.care import Mode
from apps.core.refusals import Refusal
from apps.incidents import access, actions
from apps.incidents.access import Part
from apps.incidents.actions.stops import is_split
from apps.incidents.models import Load


class SendLoad(VehicleForm, OverrulingForm):
    name, label, button = "load", "New load", "Get the destination"
    parts, only_live = access.COMMAND, True
    page = "boards/forms/load.html"

    requested = fields.HospitalField(label="The crew asks for", required=False)
    destination = fields.HospitalField(required=False)
    elsewhere = fields.HospitalField(label="Overrule the advice, and send it to", required=False)
    reason = fields.text_field("Why not the advice?", required=False)

    def prepare(self) -> None:
        super().prepare()
        self.choose_from("requested", [("", "No hospital in particular"), *self.hospitals])
        if self.is_controls:
            self.choose_from("destination", self.hospitals)
            self.choose_from("elsewhere", [("", "Do not overrule"), *self.hospitals])
        else:
            del self.fields["destination"], self.fields["elsewhere"]

    @property
    def is_controls(self) -> bool:
        return self.subject.part is Part.CONTROL

    @property
    def choices(self) -> list[tuple[str, Option]]:
        """The best three, and whichever she has chosen. The advice itself has no value, so that
        it is decided afresh under the lock, and a place that has just gone is not promised."""
        advice, chosen = named(self.advice), self.data.get("destination")
        shown = advice.choices(BEST_SHOWN)
        return [
            ("" if option == advice.best and option.hospital != chosen else option.hospital, option)
            for option in advice.options
            if option in shown or option.hospital == chosen
        ]

    @cached_property
    def advice(self) -> Advice | None:
        """The ranking for what has been typed so far. The unit need not be named yet."""
        if not self.is_bound or self.errors.keys() - {"unit", "reason", "__all__"}:
            return None
        values = self.cleaned_data
        try:
            return actions.preview(
                self.actor,
                self.incident,
                patients=self.aboard(),
                mode=Mode(values["mode"]),
                requested=self.data.get("requested") or None,
            )
        except Refusal:
            return None

    @cached_property
    def answered(self) -> Load | None:
        return last_answered(self.incident, self.said)

    @property
    def after_sending(self) -> list[Offer]:
        """The split of a bus, beside the warning that advises it."""
        return offers(replace(self.subject, load=self.answered), Split) if self.answered else []

    @property
    def answer_now(self) -> str:
        """What she was given to read out, for as long as it is true. A split gives its stops."""
        if (load := self.answered) and is_split(load):
            return as_split(load)
        return self.said if load and load.spoken == self.said and not overtaken_by(load) else ""

    def perform(self, **values: Any) -> str:
        destination = values.get("elsewhere") or values.get("destination")
        self.question_a_closure(destination)
        requested = values["requested"]
        load = actions.submit_load(
            self.actor,
            self.incident,
            **self.vehicle(),
            requested=requested.pk if requested else None,
            destination=destination,
            reason=values["reason"] if destination else "",
        )
        return load.with_warnings()


class EnterPastLoad(VehicleForm):
    name, label, button = "past-load", "Enter a load that has left", "Enter it"
    parts = access.COMMAND
    page = "boards/forms/past_load.html"

    destination = fields.HospitalField(label="It went to")
    departed_at = fields.ClockField(label="It left at")
    arrived_at = fields.ClockField(label="It arrived at, if it has", required=False)
    same = forms.ChoiceField(
        label="Is this that load?",
        choices=[("yes", "Yes, the same patients"), ("no", "No, another trip")],
        required=False,
        widget=forms.RadioSelect,
    )

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return True

    def prepare(self) -> None:
        super().prepare()
        self.choose_from("destination", [("", "Choose a hospital"), *self.hospitals])

    def perform(self, **values: Any) -> str:
        trip = {name: values[name] for name in ("destination", "departed_at", "arrived_at")}
        same = {"yes": True, "no": False}.get(values["same"])
        actions.enter_past_load(self.actor, self.incident, **self.vehicle(), **trip, same=same)
        return f"{values['unit']} to {trip['destination'].spoken_name} is entered."
