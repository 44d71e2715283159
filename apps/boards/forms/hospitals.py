"""A hospital's row on the sheet. It speaks for itself, or control does after a phone call."""

from dataclasses import replace
from datetime import timedelta
from typing import Any, ClassVar

from django import forms
from django.utils.functional import cached_property

from apps.allocation import Source
from apps.boards.forms import fields
from apps.boards.forms.base import ActionForm, Offer, Subject, named, offers
from apps.boards.forms.incident import SendMessage
from apps.boards.forms.transfers import Transfer
from apps.core import clock, limits
from apps.core.care import Capability
from apps.core.counts import Counts
from apps.core.refusals import NotFound
from apps.core.text import duration, listing
from apps.incidents import access, actions
from apps.incidents.access import Part
from apps.incidents.queries.calls import call_list
from apps.incidents.queries.history import last_call_to
from apps.incidents.queries.sheet import Line, Sheet
from apps.plans.schema import Words

CLOSED = "closed"
MANY_REDS = 20


class RowForm(ActionForm):
    parts: ClassVar[tuple[Part, ...]] = access.HOSPITALS

    @cached_property
    def line(self) -> Line:
        hospital = named(self.subject.hospital)
        access.require_speaks_for(self.actor, self.subject.part, hospital.pk)
        if line := self.subject.line:
            return line
        raise NotFound(f"{hospital} is not on the sheet.")

    @property
    def who(self) -> str:
        return named(self.subject.hospital).spoken_name

    @property
    def whose(self) -> dict[str, Any]:
        return {"hospital": named(self.subject.hospital)}


def decon_field(*others: tuple[str, str]) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(
        label="Able to decontaminate patients?",
        choices=[("yes", "Yes"), ("no", "No"), *others],
        coerce=lambda said: said == "yes",
        empty_value=None,
        required=False,
        widget=forms.RadioSelect,
    )


class ReportTally(RowForm):
    name, label, button = "tally", "How many MORE patients?", "Send the tally"
    page = "boards/forms/tally.html"

    def prepare(self) -> None:
        self.fields |= fields.steppers(self.words, limits.TALLY, required=True)
        if self.incident.contaminated:
            self.fields["decon"] = decon_field()
        # A number left standing from the last answer would be sent again as that many more.
        inventory = self.line.entry.hospital.inventory
        if inventory and self.line.row.source is not Source.REPORTED:
            self.initial = inventory.as_dict()

    @cached_property
    def unheard(self) -> Counts:
        """Those on their way whom control is yet to phone it about."""
        calls = call_list(self.incident) if self.subject.part is Part.CONTROL else []
        return sum((c.counts for c in calls if c.hospital.pk == self.line.row.id), Counts())

    @property
    def related(self) -> list[Offer]:
        if self.inline:
            return []
        rare = (
            CorrectTally,
            WithdrawTally,
            WithdrawCall,
            ReportDecon,
            ReportWalkIns,
            WithdrawWalkIns,
            Close,
            Reopen,
            SetDisasterPlan,
            CorrectTravel,
            DeclineTally,
        )
        return offers(self.subject, Transfer, *rare, PollAgain, SendMessage)

    def perform(self, **values: Any) -> str:
        tally = fields.counts_in(values)
        actions.report_tally(
            self.actor, self.incident, tally=tally, decon=values.get("decon"), **self.whose
        )
        said = listing(f"{count} {self.words.color(color)}" for color, count in tally.items())
        doubt = after_tally(tally, self.words, was_closed=self.line.row.closed)
        if self.unheard.total:
            doubt += (
                f"\nIt has not heard of {self.words.say(self.unheard)}, who count against that."
            )
        return f"{self.who} can take {said} more.{doubt}"


class CorrectTally(RowForm):
    name, label, button = "correct-tally", "Correct the last tally", "Correct it"
    explanation = "For a number that was mistyped. Those sent since still count against it."

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return super().applies_to(subject) and cls(subject).line.row.source is Source.REPORTED

    def prepare(self) -> None:
        self.fields |= fields.steppers(self.words, limits.TALLY, required=True)
        self.initial = self.line.row.tally.as_dict()

    def perform(self, **values: Any) -> str:
        tally = fields.counts_in(values)
        actions.correct_tally(self.actor, self.incident, tally=tally, **self.whose)
        return f"The tally of {self.who} is corrected to {self.words.say(tally)}."


class WithdrawTally(RowForm):
    name, label, button = "withdraw-tally", "That was another hospital's tally", "Take it back"
    explanation = (
        "This one is asked again, and must hear again what was recorded as told in that call. "
        "Until it answers, its earlier tally stands, or its default."
    )
    parts, only_live = access.CONTROL, True

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return super().applies_to(subject) and CorrectTally.applies_to(subject)

    def perform(self, **values: Any) -> str:
        actions.withdraw_tally(self.actor, self.incident, **self.whose)
        line = replace(self.subject).line  # A copy has not read its row yet.
        after = "CLOSED again" if line and line.row.closed else "asked again"
        return f"The tally of {self.who} is taken back, and it is {after}."


class WithdrawCall(RowForm):
    name, label, button = "withdraw-call", "That call was to another hospital", "Take it back"
    explanation = "This one goes back on the call list. A tally from that call is taken back too."
    parts = access.CHAIN

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return last_call_to(subject.incident, named(subject.hospital).pk) is not None

    def perform(self, **values: Any) -> str:
        actions.withdraw_call(self.actor, self.incident, **self.whose)
        return f"{self.who} has not been told. It is on the call list again."


def after_tally(tally: Counts, words: Words, *, was_closed: bool) -> str:
    """What she may not have meant."""
    said = "\nIt was CLOSED, and this opens it again." if was_closed and tally.total else ""
    if tally.red >= MANY_REDS:
        said += f"\n{tally.red} {words.red} is a great many. If it is a slip: {CorrectTally.label}."
    return said


class DeclineTally(RowForm):
    name, label, button = "no-numbers", "No numbers to give", "Use the default"
    explanation = "The default tally then applies at once, and nobody waits for an answer."

    def perform(self, **values: Any) -> str:
        actions.decline_tally(self.actor, self.incident, **self.whose)
        return f"{self.who} has answered, without numbers."


class ReportWalkIns(RowForm):
    name, label, button = "walk-ins", "Add walk-ins", "Add them"
    explanation = "Count only those who are new since the last time."

    def prepare(self) -> None:
        self.fields |= fields.steppers(self.words, limits.PATIENTS_AT_ONCE, required=False)

    def perform(self, **values: Any) -> str:
        counts = fields.counts_in(values)
        actions.report_walk_ins(self.actor, self.incident, counts=counts, **self.whose)
        return f"Walk-ins added: {self.words.say(counts)}."


class WithdrawWalkIns(ReportWalkIns):
    name, label, button = "fewer-walk-ins", "Too many walk-ins", "Take them back"
    explanation = "How many too many were entered? The latest ones are taken back."

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return subject.line is not None and subject.line.row.walk_ins.total > 0

    def perform(self, **values: Any) -> str:
        counts = fields.counts_in(values)
        actions.withdraw_walk_ins(self.actor, self.incident, counts=counts, **self.whose)
        return f"Walk-ins taken back: {self.words.say(counts)}."


class Close(RowForm):
    name, label, button = "close", "Close, or lose a capability", "Report it"

    what = forms.ChoiceField(label="What is wrong?", widget=forms.RadioSelect)
    reason = fields.text_field("Why?")
    minutes = forms.TypedChoiceField(
        label="For how long?",
        choices=[("", "Until we say so")] + [(m, duration(60 * m)) for m in (30, 60, 120, 240)],
        coerce=int,
        empty_value=None,
        required=False,
    )

    def prepare(self) -> None:
        has = [each for each in Capability if each in self.line.row.capabilities]
        losses = [(each.value, f"No {each.spoken}") for each in has]
        self.choose_from("what", [(CLOSED, "Closed to everyone"), *losses])

    def perform(self, **values: Any) -> str:
        lost, minutes = _capability(values["what"]), values["minutes"]
        until = clock.now() + timedelta(minutes=minutes) if minutes else None
        actions.close(
            self.actor, self.incident, reason=values["reason"], lost=lost, until=until, **self.whose
        )
        return f"{self.who} {f'has no {lost.spoken}' if lost else 'is closed'}."


class Reopen(RowForm):
    name, label, button = "reopen", "Reopen, or restore a capability", "It is back"

    what = forms.ChoiceField(label="What no longer holds?", widget=forms.RadioSelect)

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return super().applies_to(subject) and bool(cls(subject).line.losses)

    def prepare(self) -> None:
        choices = [(each.lost or CLOSED, str(each)) for each in self.line.losses]
        self.choose_from("what", choices)
        self.initial["what"] = choices[0][0] if choices else None

    def perform(self, **values: Any) -> str:
        lost = _capability(values["what"])
        actions.reopen(self.actor, self.incident, lost=lost, **self.whose)
        return f"{self.who} {f'has {lost.spoken}' if lost else 'is open'} again."


class ReportDecon(RowForm):
    name, label, button = "decon", "Decon: yes or no", "Save"
    explanation = "Contaminated loads go first to those that can, and last to those that cannot."

    able = decon_field(("", "Not known: go by the list"))

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return super().applies_to(subject) and subject.incident.contaminated

    def prepare(self) -> None:
        self.initial["able"] = {True: "yes", False: "no", None: ""}[self.line.row.decon]

    def perform(self, **values: Any) -> str:
        actions.report_decon(self.actor, self.incident, **values, **self.whose)
        said = {True: "has decon", False: "has no decon", None: "goes by the list"}
        return f"{self.who} {said[values['able']]}."


class SetDisasterPlan(RowForm):
    name, label, button = "disaster-plan", "Disaster plan", "Save"
    explanation = "This is not a closure: loads still come, up to the tally."

    active = forms.BooleanField(label="The hospital's disaster plan is active", required=False)

    def prepare(self) -> None:
        self.initial["active"] = self.line.entry.surge.disaster_plan

    def perform(self, **values: Any) -> str:
        actions.set_disaster_plan(self.actor, self.incident, **values, **self.whose)
        return f"The disaster plan is {'active' if values['active'] else 'not active'}."


class CorrectTravel(RowForm):
    name, label, button = "travel", "Correct the travel time", "Correct it"
    explanation = "A blank goes back to the minutes that were worked out."
    parts = access.CONTROL

    ground = fields.number_field("Minutes by road", limits.TRAVEL_MINUTES, least=1)
    air = fields.number_field("Minutes by air", limits.TRAVEL_MINUTES, least=1)
    no_road = forms.BooleanField(label="It cannot be reached by road", required=False)

    def prepare(self) -> None:
        corrected = self.incident.travel.get(self.line.row.id, {})
        self.initial = corrected | {"no_road": self.line.row.minutes.ground is None}
        if (minutes := self.line.row.minutes).over_water:
            self.initial["ground"] = minutes.ground
            self.fields["ground"].help_text = "The line crosses water. Correct this, or confirm it."

    def perform(self, **values: Any) -> str:
        actions.correct_travel(self.actor, self.incident, **values, **self.whose)
        return f"The travel time to {self.who} is corrected."


class PollAgain(ActionForm):
    name, label, button = "poll", "Poll again", "Ring them"
    explanation = "The alarm rings, and asks for a new tally. The last one stands until then."
    parts, only_live = access.CONTROL, True

    def perform(self, **values: Any) -> str:
        one = self.subject.hospital
        actions.poll(self.actor, self.incident, hospitals=[one] if one else [])
        return f"{one.spoken_name if one else 'Every hospital on the sheet'} is being asked."


class AddHospital(ActionForm):
    name, label, button = "add-hospital", "Add a hospital", "Add it and poll it"
    parts, only_live = access.CONTROL, True

    hospital = fields.HospitalField()

    def prepare(self) -> None:
        self.choose_from("hospital", fields.hospital_choices(Sheet(self.incident).in_reach))

    def perform(self, **values: Any) -> str:
        actions.poll(self.actor, self.incident, hospitals=[values["hospital"]])
        return f"{values['hospital'].spoken_name} is on the sheet, and is being asked."


def _capability(what: str) -> Capability | None:
    return None if what == CLOSED else Capability(what)
