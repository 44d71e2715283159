"""A tag that is scanned at the door."""

from typing import Any

from django import forms

from apps.boards.forms.row import RowForm
from apps.core import limits
from apps.core.counts import COLORS
from apps.incidents import actions


class ScanForm(forms.Form):
    tag = forms.CharField(
        max_length=limits.TAG_LENGTH,
        error_messages={
            "required": "Scan a tag, or type its number.",
            "max_length": f"That is not a tag: a tag has at most {limits.TAG_LENGTH} characters.",
        },
    )


class AddTaggedWalkIn(RowForm):
    name, label, button = "tagged-walk-in", "Add a walk-in with this tag", "Add the walk-in"
    page = "boards/forms/tagged_walk_in.html"

    tag = forms.CharField(max_length=limits.TAG_LENGTH, widget=forms.HiddenInput)
    triage = forms.ChoiceField(
        widget=forms.RadioSelect, error_messages={"required": "Choose the patient's color."}
    )

    def prepare(self) -> None:
        self.choose_from("triage", [(c.value, self.words.color(c).capitalize()) for c in COLORS])

    def perform(self, **values: Any) -> str:
        patient: actions.PatientDetails = {"tag": values["tag"], "triage": values["triage"]}
        actions.report_walk_ins(self.actor, self.incident, patients=[patient], **self.whose)
        return f"Tag {values['tag']} is added as a walk-in."
