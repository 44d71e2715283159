"""A load, from the request for its destination to its arrival."""

from functools import cached_property
from typing import Any, ClassVar

from django import forms

from apps.allocation import Advice, Option
from apps.boards.forms import fields
from apps.boards.forms.base import ActionForm, Offer, Subject, named, offers
from apps.boards.forms.vehicle import VehicleForm
from apps.core.care import Mode
from apps.core.refusals import Refusal
from apps.incidents import access, actions
from apps.incidents.access import Part
from apps.incidents.models import Load
from apps.incidents.queries.sheet import Sheet

BY_THE_PLAN = ("", "Wherever the plan advises")
BEST_SHOWN = 3


class SendLoad(VehicleForm):
    name, label, button = "load", "New load", "Get the destination"
    parts = access.COMMAND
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
        return [
            ("" if option == advice.best and option.hospital != chosen else option.hospital, option)
            for place, option in enumerate(advice.options)
            if place < BEST_SHOWN or option.hospital == chosen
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

    @property
    def last_answer_stands(self) -> bool:
        """Whether what she was given to read out is still true of a load."""
        said = self.data.get("said")
        loads = self.incident.loads.exclude(status=Load.Status.CANCELED)
        return bool(said) and any(
            load.spoken == said for load in loads.select_related("destination").order_by("-pk")
        )

    def perform(self, **values: Any) -> str:
        destination = values.get("elsewhere") or values.get("destination")
        requested = values["requested"]
        if destination and not values["reason"]:
            raise Refusal("Give a reason: the review will ask.", field="reason")
        load = actions.send_load(
            self.actor,
            self.incident,
            **self.vehicle(),
            requested=requested.pk if requested else None,
            destination=destination,
            reason=values["reason"] if destination else "",
        )
        return "\n".join([load.spoken, *load.warnings])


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

    @cached_property
    def earlier(self) -> Load | None:
        """A request can arrive though its answer is lost, and the vehicle leave without it."""
        at_scene = [Load.Status.UNPLACED, Load.Status.ASSIGNED]
        unit = getattr(self, "cleaned_data", {}).get("unit", "")
        return self.incident.loads.filter(unit__iexact=unit, status__in=at_scene).last()

    def perform(self, **values: Any) -> str:
        who, earlier = (self.actor, self.incident), self.earlier
        trip = {name: values[name] for name in ("destination", "departed_at", "arrived_at")}
        if earlier and not values["same"]:
            aboard, to = self.words.say(earlier.counts), earlier.destination or "nowhere yet"
            raise Refusal(f"{earlier} is on the list already, with {aboard} to {to}.", field="same")
        if not earlier or values["same"] == "no":
            actions.enter_past_load(*who, **self.vehicle(), **trip)
        elif (earlier.destination, earlier.counts) == (
            trip["destination"],
            fields.counts_in(values),
        ):
            actions.depart(*who, load=earlier, at=trip["departed_at"])
            if trip["arrived_at"]:
                actions.arrive(*who, load=earlier, at=trip["arrived_at"])
        else:
            actions.cancel(*who, load=earlier, reason="It left without hearing its destination.")
            actions.enter_past_load(*who, **self.vehicle(), **trip)
        return f"{values['unit']} to {trip['destination']} is entered."


class LoadForm(ActionForm):
    parts: ClassVar[tuple[Part, ...]] = access.COMMAND
    leads_to: Load.Status

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return cls.leads_to in Load.NEXT.get(Load.Status(named(subject.load).status), ())

    @property
    def load(self) -> Load:
        return named(self.subject.load)


class Depart(LoadForm):
    name, label = "depart", "Departed"
    at_once, leads_to = True, Load.Status.DEPARTED

    def perform(self, **values: Any) -> str:
        actions.depart(self.actor, self.incident, load=self.load)
        return f"{self.load} has departed."


class Arrive(LoadForm):
    name, label = "arrive", "Arrived"
    parts, at_once, leads_to = access.PARTICIPANTS, True, Load.Status.ARRIVED

    def perform(self, **values: Any) -> str:
        actions.arrive(self.actor, self.incident, load=self.load)
        return f"{self.load} has arrived."


class Cancel(LoadForm):
    name, label = "cancel", "Cancel the load"
    explanation = "Its places are given back, and its receiver is told not to expect it."
    leads_to = Load.Status.CANCELED

    reason = fields.text_field("Why?", required=False)

    def perform(self, **values: Any) -> str:
        actions.cancel(self.actor, self.incident, load=self.load, **values)
        return f"{self.load} is canceled."


class Divert(LoadForm):
    """The form that a load opens with, so it also shows the load and its other actions."""

    name, label = "divert", "Send it elsewhere"
    page, leads_to = "boards/forms/divert.html", Load.Status.CANCELED

    destination = fields.HospitalField(label="To", required=False)
    reason = fields.text_field("Why?")

    def prepare(self) -> None:
        sheet = Sheet(self.incident)
        others = [row for row in (*sheet.rows, *sheet.nearby) if row.id != self.load.destination_id]
        self.choose_from("destination", [BY_THE_PLAN, *fields.hospital_choices(others)])

    @property
    def title(self) -> str:
        return f"{self.load} to {self.load.destination or 'nowhere yet'}"

    @property
    def is_possible(self) -> bool:
        return self.applies_to(self.subject)

    @property
    def related(self) -> list[Offer]:
        return offers(self.subject, Depart, Arrive, Cancel)

    def perform(self, **values: Any) -> str:
        return actions.divert(self.actor, self.incident, load=self.load, **values).spoken
