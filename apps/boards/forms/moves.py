"""A load on its way."""

from dataclasses import replace
from typing import Any

from django import forms

from apps.allocation.troubles import Concern, Trouble
from apps.boards.forms import fields
from apps.boards.forms.base import Subject, named
from apps.boards.forms.corrections import LoadForm
from apps.core import limits
from apps.incidents import access, actions
from apps.incidents.actions.split import key_of
from apps.incidents.actions.stops import stops_ahead
from apps.incidents.models import Load
from apps.incidents.queries.concerns import concerns_of
from apps.incidents.queries.sheet import Sheet


def concerns_about(load: Load) -> list[Concern]:
    found = concerns_of(Sheet(load.incident), at=[load.destination_id or ""])
    return [each for each in found if each.load == load.pk]


class MoveForm(LoadForm):
    leads_to: Load.Status

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        ahead = Load.NEXT.get(Load.Status(named(subject.load).status), ())
        return cls.leads_to in ahead and super().applies_to(subject)


class Depart(MoveForm):
    name, label = "depart", "Departed"
    at_once, leads_to = True, Load.Status.DEPARTED

    def perform(self, **values: Any) -> str:
        load = actions.depart(self.actor, self.incident, load=self.load)
        # Its button may be older than a diversion.
        where = f" for {load.destination.spoken_name}" if load.destination else ""
        grave = {Trouble.BARRED, Trouble.NO_DECON}
        wrong = [each.text for each in concerns_about(load) if each.trouble in grave]
        return "\n".join([f"{load} has departed{where}.", *wrong])


class OwnMinutes(MoveForm):
    name, label, button = "own-minutes", "The crew's transport time", "Tell its receiver"
    explanation = "It is marked as departed, and is due that long after its departure."
    leads_to = Load.Status.ARRIVED

    minutes = fields.number_field("Minutes", limits.TRAVEL_MINUTES, least=1, required=True)

    def perform(self, **values: Any) -> str:
        return actions.depart(self.actor, self.incident, load=self.load, **values).route


class Arrive(MoveForm):
    name, label = "arrive", "Arrived"
    at_once, leads_to = True, Load.Status.ARRIVED

    @classmethod
    def is_theirs(cls, subject: Subject) -> bool:
        return access.receives(subject.actor, subject.part, named(subject.load))

    def perform(self, **values: Any) -> str:
        actions.arrive(self.actor, self.incident, load=self.load)
        return f"{self.load} has arrived."


class Cancel(LoadForm):
    name, label = "cancel", "Cancel the load"
    explanation = "Its places are given back, and its receiver is told not to expect it."

    all_stops = forms.TypedChoiceField(
        label="This bus has other stops",
        choices=[("all", "The whole bus is not going"), ("one", "Only those for this stop")],
        coerce=lambda said: said == "all",
        widget=forms.RadioSelect,
        error_messages={"required": "Say whether it is the whole bus."},
    )
    reason = fields.text_field("Why?", required=False)

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return named(subject.load).may_be_canceled and super().applies_to(subject)

    def prepare(self) -> None:
        if not stops_ahead(self.load):
            del self.fields["all_stops"]

    def perform(self, **values: Any) -> str:
        actions.cancel(self.actor, self.incident, load=self.load, **values)
        if left := stops_ahead(self.load):
            return f"That stop is canceled. STILL GOING: {' '.join(each.route for each in left)}"
        return f"{self.load} is canceled{', with all its stops' * values.get('all_stops', False)}."


class Split(LoadForm):
    name, label = "split", "Split it as advised"
    at_once = True

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        is_hers = super().applies_to(subject) and not subject.incident.is_over
        return is_hers and bool(subject.split)

    @classmethod
    def url_for(cls, subject: Subject, *, inline: bool = False) -> str:
        return super().url_for(replace(subject, step=key_of(subject.split)), inline=inline)

    @classmethod
    def label_for(cls, subject: Subject) -> str:
        first, *later = subject.split
        kept = named(subject.load).counts.total - sum(each.share.total for each in later)
        said = (f", {each.share.total} to {each.row.spoken} ({each.minutes} min)" for each in later)
        return f"Split it: {kept} to {first.row.spoken}{''.join(said)}"

    def perform(self, **values: Any) -> str:
        shares = actions.split_load(
            self.actor, self.incident, load=self.load, as_seen=self.subject.step
        )
        return " ".join(f"{self.words.say(each.counts)}: {each.route}" for each in shares)
