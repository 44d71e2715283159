"""What is known of the incident, and what is said about it."""

from dataclasses import asdict
from typing import Any

from django import forms

from apps.allocation.estimate import Estimate
from apps.boards.forms.base import ActionForm, Subject
from apps.boards.forms.fields import ClockField, name_field, number_field, text_field
from apps.boards.forms.maps import Relocate as Relocate
from apps.core import limits
from apps.core.counts import Triage
from apps.core.text import counted
from apps.incidents import access, actions
from apps.incidents.actions.message import Audience
from apps.incidents.models import Incident


class UpdateEstimate(ActionForm):
    name, label, button = "estimate", "Update the estimate", "Update"
    explanation = "Count everyone so far, also those who have left. Leave blank what is not known."
    parts = access.COMMAND

    total = number_field("Patients in all", limits.ESTIMATE)

    def prepare(self) -> None:
        for color in Triage:
            word = self.words.color(color).capitalize()
            self.fields[color.value] = number_field(word, limits.ESTIMATE)
        self.initial = asdict(self.incident.estimate)

    def perform(self, **values: Any) -> str:
        estimate = Estimate.of(**values)
        actions.update_estimate(self.actor, self.incident, estimate=estimate)
        return f"The estimate is {counted(estimate.total, 'patient')}."


class ChangeDetails(ActionForm):
    name, label, button = "details", "Name, hazard, staff and radio", "Save"
    parts = access.COMMAND

    title_text = name_field("Incident name")
    kind = forms.ChoiceField(choices=Incident.Kind, widget=forms.RadioSelect)
    contaminated = forms.BooleanField(label="Patients may be contaminated", required=False)
    description = text_field("What happened", required=False, rows=2)
    channel = name_field("Radio channel", required=False)
    nurse = name_field("Control's nurse", required=False)
    physician = name_field("Control's physician", required=False)
    call_back_at = ClockField(label="Call-back time", required=False)

    def prepare(self) -> None:
        known = self.fields.keys() - {"key", "title_text"}
        self.initial = {name: getattr(self.incident, name) for name in known}
        self.initial["title_text"] = self.incident.name
        # Only what was edited is saved, so that an open form cannot undo the other end's news.
        for name in self.initial:
            self.fields[name].show_hidden_initial = True

    def perform(self, **values: Any) -> str:
        edited = {name: values[name] for name in self.changed_data if name in values}
        if "title_text" in edited:
            edited["name"] = edited.pop("title_text")
        actions.change_details(self.actor, self.incident, **edited)
        return "Saved."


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


class ReportProgress(ActionForm):
    name, label, button = "progress", "Give a progress report", "Report"
    parts = access.COMMAND

    to_extract = number_field("Still to extract", limits.ESTIMATE)
    text = text_field("Report", required=False, rows=2)
    reached = forms.MultipleChoiceField(
        label="Benchmarks reached", required=False, widget=forms.CheckboxSelectMultiple
    )

    def prepare(self) -> None:
        ahead = [b for b in self.incident.plan.benchmarks if b not in self.incident.benchmarks]
        self.choose_from("reached", [(each, each) for each in self.incident.plan.benchmarks])
        self.initial["reached"] = list(self.incident.benchmarks)
        if not ahead and not self.is_bound:
            del self.fields["reached"]

    def perform(self, **values: Any) -> str:
        reached = values.pop("reached")
        actions.report_progress(self.actor, self.incident, **values)
        for benchmark in reached:
            actions.reach_benchmark(self.actor, self.incident, benchmark=benchmark)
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
            choices = [(Audience.HOSPITAL, self.subject.hospital.name)]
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
    explanation = "This cannot be undone. Loads on the road stay expected until they arrive."
    parts = access.COMMAND

    def perform(self, **values: Any) -> str:
        actions.end(self.actor, self.incident)
        return "The incident has ended, and everyone is stood down."
