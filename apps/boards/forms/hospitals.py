"""The numbers in a hospital's row, and asking for them."""

from dataclasses import replace
from typing import Any

from django import forms
from django.utils.functional import cached_property

from apps.allocation import Source
from apps.boards.forms import fields
from apps.boards.forms.answering import AnswerForm
from apps.boards.forms.base import ActionForm, Offer, Subject, named, offers
from apps.boards.forms.capabilities import (
    Close,
    Reopen,
    ReportDecon,
    SetDisasterPlan,
    about_decon,
    decon_field,
)
from apps.boards.forms.incident import SendMessage
from apps.boards.forms.row import RowForm
from apps.boards.forms.transfers import Transfer
from apps.boards.trips import coming_and_going
from apps.core import limits
from apps.core.counts import Counts
from apps.incidents import access, actions
from apps.incidents.actions.retally import is_replaced, last_tally_in_words, own_tally
from apps.incidents.queries.history import last_call_to
from apps.incidents.queries.sheet import Sheet

MANY_REDS = 20


def _if_a_slip(form: ActionForm, counts: Counts, *, mended_by: type[ActionForm]) -> str:
    many = f"{counts.red} {form.words.red} is a great many."
    return f"\n{many} If it is a slip: {mended_by.label}." if counts.red >= MANY_REDS else ""


class TallyForm(AnswerForm):
    def ask_for_tally(self, *, required: bool) -> None:
        super().prepare()
        self.fields |= fields.steppers(self.words, limits.TALLY, required=required)
        if self.incident.contaminated:
            self.fields["decon"] = decon_field()

    def check(self, tally: Counts | None) -> str:
        """Call it before the answer is sent. It gives what she may not have meant."""
        self.question_news(tally=tally, decon=self.cleaned_data.get("decon"))
        if tally is None:
            return ""
        reopens = self.subject.line and self.subject.line.row.closed and tally.total
        said = "\nIt was CLOSED, and this opens it again." if reopens else ""
        return said + _if_a_slip(self, tally, mended_by=CorrectTally)


class ReportTally(RowForm, TallyForm):
    name, label, button = "tally", "How many MORE patients?", "Send the tally"
    page = "boards/forms/tally.html"

    def prepare(self) -> None:
        self.ask_for_tally(required=True)
        # A number left standing from the last answer would be sent again as that many more.
        inventory = self.line.entry.hospital.inventory
        if inventory and self.line.row.source is not Source.REPORTED:
            self.initial = inventory.as_dict()

    @cached_property
    def unheard(self) -> Counts:
        """Those on their way, from any incident, of whom it has yet to say that it knows."""
        coming, _ = coming_and_going(self.line.row.id)
        alike = (it for it in coming if it.load.incident.drill == self.incident.drill)
        return sum((trip.counts for trip in alike if not trip.acknowledged), Counts())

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
        doubt = self.check(tally := fields.counts_in(values))
        actions.report_tally(
            self.actor, self.incident, tally=tally, decon=values.get("decon"), **self.whose
        )
        doubt += about_decon(self.subject) if values.get("decon") is not None else ""
        if self.unheard.total:
            whom = f"{self.words.say(self.unheard)}, who count against that."
            again = "If you had allowed for them, acknowledge them and SEND IT AGAIN."
            is_own = self.line.row.id == self.actor.hospital_id
            doubt += (
                f"\nYou have not acknowledged {whom} {again}"
                if is_own
                else f"\nIt has not heard of {whom}"
            )
        return f"{self.who} can take {self.words.say_tally(tally)} more.{doubt}"


class LastTallyForm(RowForm):
    """It says which tally that is, and does nothing to one that came after she opened it."""

    page = "boards/forms/last_tally.html"

    of = forms.IntegerField(widget=forms.HiddenInput, required=False)

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        line = subject.line
        return super().applies_to(subject) and bool(line and line.row.source is Source.REPORTED)

    def prepare(self) -> None:
        self.fields["of"].initial = self.line.entry.surge.round

    @property
    def last(self) -> str:
        return last_tally_in_words(self.line.entry)


class CorrectTally(LastTallyForm):
    name, label, button = "correct-tally", "Correct the last tally", "Correct it"
    explanation = "For a number that was mistyped. Those sent since still count against it."

    def prepare(self) -> None:
        super().prepare()
        self.fields |= fields.steppers(self.words, limits.TALLY, required=True)
        self.initial = self.line.row.tally.as_dict()

    def perform(self, **values: Any) -> str:
        tally = fields.counts_in(values)
        actions.correct_tally(self.actor, self.incident, tally=tally, of=values["of"], **self.whose)
        return f"The tally of {self.who} is corrected to {self.words.say_tally(tally)}."


class WithdrawTally(LastTallyForm):
    name, label, button = "withdraw-tally", "That was another hospital's tally", "Take it back"
    explanation = (
        "This one is asked again, and must hear again what was recorded as told in that call. "
        "Until it answers, its earlier tally or closure stands, or its default."
    )
    parts, only_live = access.CONTROL, True

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return super().applies_to(subject) and bool(
            own_tally(subject.actor, named(subject.line).entry)
        )

    @property
    def last(self) -> str:
        stands = " It is not yours, and STANDS. The call and the decon answer of yours will go."
        return super().last + stands * is_replaced(self.actor, self.line.entry)

    def perform(self, **values: Any) -> str:
        actions.withdraw_tally(self.actor, self.incident, of=values["of"], **self.whose)
        line = replace(self.subject).line  # A copy has not read its row yet.
        after = "CLOSED again" if line and line.row.closed else "asked again"
        return f"Your tally of {self.who} is taken back, and it is {after}."


class WithdrawCall(RowForm):
    name, label, button = "withdraw-call", "That call was to another hospital", "Take it back"
    explanation = "This one goes back on the call list. A tally from that call is taken back too."
    parts = access.COMMAND

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        is_hers = subject.part is access.Part.CONTROL or not subject.incident.control_id
        return is_hers and last_call_to(subject.incident, named(subject.hospital).pk) is not None

    @classmethod
    def label_for(cls, subject: Subject) -> str:
        return f"{named(subject.hospital).spoken_name} was NOT told" if subject.load else cls.label

    def perform(self, **values: Any) -> str:
        actions.withdraw_call(self.actor, self.incident, **self.whose)
        return f"{self.who} has not been told. It is on the call list again."


class DeclineTally(RowForm):
    name, label, button = "no-numbers", "No numbers to give", "Use the default"
    explanation = "The default tally then applies at once, and nobody waits for an answer."

    def perform(self, **values: Any) -> str:
        actions.decline_tally(self.actor, self.incident, **self.whose)
        return f"{self.who} has answered, without numbers."


class ReportWalkIns(RowForm):
    name, label, button = "walk-ins", "Add walk-ins", "Add them"
    explanation = "Count only those who are new since the last time."
    page = "boards/forms/walk_ins.html"

    @property
    def title(self) -> str:
        return f"{super().title} from {self.incident.name}"

    def prepare(self) -> None:
        self.fields |= fields.steppers(self.words, limits.PATIENTS_AT_ONCE, required=False)

    def perform(self, **values: Any) -> str:
        counts = fields.counts_in(values)
        actions.report_walk_ins(self.actor, self.incident, counts=counts, **self.whose)
        doubt = _if_a_slip(self, counts, mended_by=WithdrawWalkIns)
        return f"Walk-ins added: {self.words.say(counts)}.{doubt}"


class WithdrawWalkIns(ReportWalkIns):
    name, label, button = "fewer-walk-ins", "Too many walk-ins", "Take them back"
    explanation = "How many too many were entered? Nobody who has been described is taken back."

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return subject.line is not None and subject.line.row.walk_ins.total > 0

    def perform(self, **values: Any) -> str:
        counts = fields.counts_in(values)
        actions.withdraw_walk_ins(self.actor, self.incident, counts=counts, **self.whose)
        return f"Walk-ins taken back: {self.words.say(counts)}."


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
