"""What a hospital can and cannot do, as it is said during an incident."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

from django import forms

from apps.allocation.rules import lacks
from apps.boards.forms import fields
from apps.boards.forms.answering import AnswerForm
from apps.boards.forms.base import Subject, named
from apps.boards.forms.row import RowForm
from apps.core import clock
from apps.core.care import Capability
from apps.core.refusals import Conflict
from apps.core.text import duration, listing
from apps.incidents import actions
from apps.incidents.models.state import Status
from apps.incidents.queries.status import about_a_lost_diversion

CLOSED, DIVERTING = "closed", "diverting"


def decon_field(*others: tuple[str, str]) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(
        label="Able to decontaminate patients?",
        choices=[("yes", "Yes"), ("no", "No"), *others],
        coerce=lambda said: said == "yes",
        empty_value=None,
        required=False,
        widget=forms.RadioSelect,
    )


def about_decon(subject: Subject) -> str:
    row = named(replace(subject).line).row  # A copy has not read its row yet.
    if row.decon and Capability.DECON in row.lost:
        return (
            f"\n{row.spoken} is still marked as having lost decon. If it is back: {Reopen.label}."
        )
    has = "has decon" if row.offers(Capability.DECON) else lacks(row, Capability.DECON)
    return f"\n{row.spoken} {has}."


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

    what = forms.ChoiceField(
        label="What no longer holds?",
        widget=forms.RadioSelect,
        error_messages={"required": "Say which."},
    )
    shown = forms.IntegerField(widget=forms.HiddenInput, required=False)  # Its latest outage.

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return super().applies_to(subject) and bool(cls(subject).line.outages)

    def prepare(self) -> None:
        choices = [
            (DIVERTING if it.diverting else it.lost or CLOSED, str(it)) for it in self.line.outages
        ]
        self.choose_from("what", choices)
        self.initial["what"] = choices[0][0] if len(choices) == 1 else None
        self.initial["shown"] = max((each.pk for each in self.line.outages), default=None)

    def perform(self, **values: Any) -> str:
        if new := [each for each in self.line.outages if each.pk > (values["shown"] or each.pk)]:
            self.show_again("shown", self.initial["shown"])
            news = listing(f"{each} ({each.reason or 'no reason given'})" for each in new)
            raise Conflict(f"Not sent: {self.who} has just been entered as {news}. Look again.")
        if values["what"] == DIVERTING:
            actions.set_status(self.actor, **self.whose, status=Status.OPEN)
            return f"{self.who} is no longer diverting."
        lost = _capability(values["what"])
        doubt = (
            "" if lost or self.incident.drill else about_a_lost_diversion(self.line.entry.hospital)
        )
        actions.reopen(self.actor, self.incident, lost=lost, **self.whose)
        return f"{self.who} {f'has {lost.spoken}' if lost else 'is open'} again.{doubt}"


class ReportDecon(RowForm, AnswerForm):
    name, label, button = "decon", "Decon: yes or no", "Save"
    explanation = "Contaminated loads go first to those that can, and last to those that cannot."

    able = decon_field(("", "Not known: go by the list"))

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return super().applies_to(subject) and subject.incident.contaminated

    def prepare(self) -> None:
        super().prepare()
        self.initial["able"] = {True: "yes", False: "no", None: ""}[self.line.row.decon]

    def perform(self, **values: Any) -> str:
        self.question_news(decon=values["able"] is not False)
        actions.report_decon(self.actor, self.incident, able=values["able"], **self.whose)
        return about_decon(self.subject).strip()


class SetDisasterPlan(RowForm):
    name, label, button = "disaster-plan", "Disaster plan", "Save"
    explanation = "This is not a closure: loads still come, up to the tally."

    active = forms.BooleanField(label="The hospital's disaster plan is active", required=False)

    def prepare(self) -> None:
        self.initial["active"] = self.line.entry.surge.disaster_plan

    def perform(self, **values: Any) -> str:
        actions.set_disaster_plan(self.actor, self.incident, **values, **self.whose)
        return f"The disaster plan is {'active' if values['active'] else 'not active'}."


def _capability(what: str) -> Capability | None:
    return None if what == CLOSED else Capability(what)
