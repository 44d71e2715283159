from datetime import datetime
from typing import Any

from django import forms

from apps.core.refusals import Refusal
from apps.incidents import events
from apps.review.history.record import Record
from apps.review.history.timeline import Timeline
from apps.review.queries.moments import DECISIONS
from apps.review.queries.typed_times import read_time


class MomentForm(forms.Form):
    at = forms.CharField(label="A time, such as 14:05", required=False)
    event = forms.IntegerField(label="A load", required=False, widget=forms.Select)

    def __init__(self, record: Record, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.incident = record.incident
        self.fields["event"].widget.choices = [("", "Choose one"), *decisions_in(record)]
        self.also: datetime | None = None

    def clean_at(self) -> datetime | None:
        if not self.cleaned_data["at"]:
            return None
        try:
            first, *later = read_time(self.cleaned_data["at"], self.incident)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        self.also = later[0] if later else None
        return first


def decisions_in(record: Record) -> list[tuple[int, str]]:
    timeline, found = Timeline(record), []
    for entry in record.entries:
        if isinstance(it := entry.happening, DECISIONS):
            to = "diverted to" if isinstance(it, events.LoadDiverted) and it.former else "to"
            if isinstance(it, events.TransferAssigned):
                to = f"from {record.name(it.origin)} to"
            where = f"{timeline.unit(it.load)} {to} {record.name(it.decision.destination)}"
            found.append((entry.seq, f"{timeline.time(entry.at)}: {where}"))
    return found
