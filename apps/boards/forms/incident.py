"""What is known of the incident, and what is said about it."""

from dataclasses import asdict
from typing import Any

from django import forms

from apps.boards.forms.base import ActionForm, EditForm, Subject
from apps.boards.forms.fields import (
    ClockField,
    counts_in,
    name_field,
    number_field,
    steppers,
    text_field,
)
from apps.boards.forms.maps import Relocate as Relocate
from apps.boards.trips import Trip, all_of
from apps.core import limits
from apps.core.counts import Triage
from apps.core.refusals import Conflict
from apps.core.text import counted
from apps.incidents import access, actions
from apps.incidents.actions.make_real import may_be_made_real
from apps.incidents.actions.message import Audience
from apps.incidents.models import Incident
from apps.incidents.queries.concerns import still_to_move
from apps.incidents.queries.sheet import Sheet

KIND_HELP = "If they are injured as well as exposed, keep Trauma, and tick contaminated."


class UpdateEstimate(EditForm):
    name, label, button = "estimate", "Update the estimate", "Update"
    explanation = "Count everyone so far, also those who have left. Leave blank what is not known."
    parts = access.COMMAND

    total = number_field("Patients in all", limits.ESTIMATE)

    def prepare(self) -> None:
        for color in Triage:
            word = self.words.color(color).capitalize()
            self.fields[color.value] = number_field(word, limits.ESTIMATE)
        self.edit(asdict(self.incident.estimate))

    def perform(self, **values: Any) -> str:
        incident = actions.amend_estimate(self.actor, self.incident, **self.edited())
        return f"The estimate is {counted(incident.estimate.total, 'patient')}."


class CountAtScene(ActionForm):
    name, label, button = "scene-count", "How many are still at the scene?", "That is the count"
    explanation = "Count those who still need transport. This outranks the sum from the estimate."
    parts, only_live = access.COMMAND, True

    def prepare(self) -> None:
        self.fields |= steppers(self.words, limits.ESTIMATE, required=True)

    def perform(self, **values: Any) -> str:
        counts = counts_in(values)
        actions.count_at_scene(self.actor, self.incident, counts=counts)
        return f"Still at the scene: {self.words.say(counts)}."


class ChangeDetails(EditForm):
    name, label, button = "details", "Name, hazard, staff and radio", "Save"
    parts = access.COMMAND

    title_text = name_field("Incident name")
    kind = forms.ChoiceField(choices=Incident.Kind, help_text=KIND_HELP, widget=forms.RadioSelect)
    contaminated = forms.BooleanField(label="Patients may be contaminated", required=False)
    description = text_field("What happened", required=False, rows=2)
    channel = name_field("Radio channel", required=False)
    nurse = name_field("Control's nurse", required=False)
    physician = name_field("Control's physician", required=False)
    call_back_at = ClockField(label="Call-back time", required=False)
    despite = forms.CharField(widget=forms.HiddenInput, required=False)  # What she was asked about.

    def prepare(self) -> None:
        known = self.fields.keys() - {"key", "title_text", "despite"}
        present = {name: getattr(self.incident, name) for name in known}
        self.edit(present | {"title_text": self.incident.name})

    def perform(self, **values: Any) -> str:
        edited = self.edited()
        if "title_text" in edited:
            edited["name"] = edited.pop("title_text")
        self._question_less_care(edited)
        actions.change_details(self.actor, self.incident, **edited)
        return "Saved."

    def _question_less_care(self, edited: dict[str, Any]) -> None:
        """These switch off rules and alarms, also for the patients who have been sent."""
        incident, stops = self.incident, []
        if incident.situation.trauma and edited.get("kind", incident.kind) != incident.kind:
            stops.append(f"No {self.words.red} will be sent to a trauma center first. {KIND_HELP}")
        if incident.contaminated and edited.get("contaminated") is False:
            stops.append("Every hospital will be told that no decon is needed.")
        if stops and incident.last_patient and self.cleaned_data["despite"] != " ".join(stops):
            self.show_again("despite", " ".join(stops))
            raise Conflict(
                f"Not saved. {' '.join(stops)} To change it all the same, save it again."
            )


class DeclareLevel(ActionForm):
    name, label, button = "level", "Declare a level", "Declare"
    parts = access.COMMAND

    level = forms.TypedChoiceField(
        coerce=int, empty_value=None, required=False, widget=forms.RadioSelect
    )

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return super().applies_to(subject) and bool(subject.incident.plan.levels)

    def prepare(self) -> None:
        levels = [(n, f"Level {n}") for n in range(1, len(self.incident.plan.levels) + 1)]
        self.choose_from("level", [("", "Follow the estimate"), *levels])
        self.initial["level"] = self.incident.declared_level or ""

    def perform(self, **values: Any) -> str:
        incident = actions.declare_level(self.actor, self.incident, **values)
        return f"This is level {incident.level}." if incident.level else "There is no level yet."


class ReportProgress(EditForm):
    name, label, button = "progress", "Give a progress report", "Report"
    parts = access.COMMAND

    to_extract = number_field("Still to extract", limits.ESTIMATE)
    text = text_field("Report", required=False, rows=2)
    reached = forms.MultipleChoiceField(
        label="Benchmarks reached", required=False, widget=forms.CheckboxSelectMultiple
    )

    def prepare(self) -> None:
        self.choose_from("reached", [(each, each) for each in self.incident.plan.benchmarks])
        self.edit({"reached": list(self.incident.benchmarks)})
        if not self.incident.plan.benchmarks:
            del self.fields["reached"]

    def perform(self, **values: Any) -> str:
        who, reached = (self.actor, self.incident), set(values.pop("reached", ()))
        shown = set(self.data.getlist(self.add_initial_prefix("reached")))  # type: ignore[attr-defined]
        actions.report_progress(*who, **values)
        for benchmark in self.incident.plan.benchmarks:
            if benchmark in reached - shown:
                actions.reach_benchmark(*who, benchmark=benchmark)
            elif benchmark in shown - reached:
                actions.withdraw_benchmark(*who, benchmark=benchmark)
        return "The report is recorded."


class SendMessage(ActionForm):
    name, label, button = "message", "Send a message", "Send"
    parts = access.PARTICIPANTS

    to = forms.ChoiceField(widget=forms.RadioSelect)
    text = text_field("Message", rows=3)
    urgent = forms.BooleanField(label="Urgent: ring until it is acknowledged", required=False)

    def prepare(self) -> None:
        if self.subject.part is not access.Part.CONTROL:
            choices = [(Audience.CONTROL, self.words.control)]
        elif self.subject.hospital:
            choices = [(Audience.HOSPITAL, self.subject.hospital.spoken_name)]
        else:
            choices = [
                (Audience.SCENE, self.words.scene),
                (Audience.SHEET, "Hospitals on the sheet"),
                (Audience.REGION, "Those, and the whole region"),
            ]
        self.choose_from("to", choices)
        self.initial["to"] = choices[0][0]

    def perform(self, **values: Any) -> str:
        to = Audience(values.pop("to"))
        hospital = self.subject.hospital if to is Audience.HOSPITAL else None
        actions.send_message(self.actor, self.incident, to=to, hospital=hospital, **values)
        return "The message is sent."


class End(ActionForm):
    name, label, button = "end", "End the incident", "End it and stand everyone down"
    explanation = "It stops new loads, transfers and polls. Loads that are out go on to the door."
    parts, only_live = access.COMMAND, True
    page = "boards/forms/end.html"

    @property
    def undone(self) -> list[str]:
        sheet, said = Sheet(self.incident), []
        if sheet.waiting.total:
            said.append(f"Still expected from the scene: {self.words.say(sheet.waiting)}.")
        if left := " ".join(each.text for each in still_to_move(sheet)):
            said.append(f"{left} Nobody can be moved on after the end.")
        return said

    @property
    def trips(self) -> list[Trip]:
        """Those that are still out, and first those whose hospital has not acknowledged them."""
        out = all_of(self.incident.loads.open())
        return sorted(out, key=lambda trip: trip.acknowledged)

    def perform(self, **values: Any) -> str:
        actions.end(self.actor, self.incident)
        return "The incident has ended. Those with no screen must be stood down by phone."


class ReopenIncident(ActionForm):
    name, label, button = "reopen-incident", "Reopen the incident", "Reopen it"
    explanation = "It goes on as it was. Every hospital on the sheet is rung, and asked again."
    parts = (*access.CHAIN, access.Part.SCENE)

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return bool(subject.incident.ended_at) and not subject.incident.erased_at

    def perform(self, **values: Any) -> str:
        actions.reopen_incident(self.actor, self.incident)
        return "The incident is live again."


class MakeReal(ActionForm):
    name, label, button = "make-real", "This is real, not a drill", "Make it real"
    explanation = (
        "Its loads stand. Every hospital is rung, told that this is real, and asked again. "
        "To take that back, end the incident."
    )
    parts, only_live = access.COMMAND, True

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return super().applies_to(subject) and may_be_made_real(subject.incident)

    def perform(self, **values: Any) -> str:
        actions.make_real(self.actor, self.incident)
        return "This is a real incident now."
