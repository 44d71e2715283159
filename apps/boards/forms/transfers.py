"""Moving patients on from a hospital."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.functional import cached_property

from apps.allocation import Advice
from apps.boards.forms import fields
from apps.boards.forms.base import ActionForm, Subject, named
from apps.boards.forms.overruling import OverrulingForm
from apps.boards.forms.vehicle import deconned_field, mode_field
from apps.core.baked import baked
from apps.core.care import Mode
from apps.core.counts import COLORS, Counts
from apps.core.refusals import Conflict, Refusal
from apps.core.text import counted
from apps.incidents import access, actions, wording
from apps.incidents.actions.assign import sheet_for
from apps.incidents.actions.transfer import SENDERS, ageless, of_no_age
from apps.incidents.actions.viewing import record_view
from apps.incidents.models import Patient
from apps.incidents.models.load import PatientQuerySet

TICKED_SINGLY = 5


def _movable(subject: Subject, *, only_one: bool = False) -> list[Patient]:
    hospital = named(subject.hospital)
    access.require_speaks_for(subject.actor, subject.part, hospital.pk)
    return _movable_at(subject.incident.pk, hospital.pk, only_one)


@baked
def _movable_at(incident: int, hospital: str, only_one: bool) -> PatientQuerySet:
    found = Patient.objects.filter(incident=incident, surge__hospital=hospital).movable()
    return found[:1] if only_one else found


MARKED_AS_CHILDREN = (
    "They are marked as children. If they are adults, give their ages under Patients."
)


class MoveForm(ActionForm):
    parts, only_live = SENDERS, True
    page = "boards/forms/transfer.html"

    patients = forms.TypedMultipleChoiceField(
        label="Who?",
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": "Tick who is to be moved.",
            "invalid_choice": "One of them is no longer there to be moved.",
        },
    )

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return super().applies_to(subject) and bool(_movable(subject, only_one=True))

    @cached_property
    def here(self) -> list[Patient]:
        """Those whom the hospital wants moved, then the sickest who wait, then the rest."""
        return sorted(
            _movable(self.subject),
            key=lambda p: (
                not p.to_move,
                not p.is_waiting,
                COLORS.index(p.triage),
                not p.weak_pulse,
            ),
        )

    @property
    def crowds(self) -> dict[str, list[int]]:
        """By color, if they are too many to tick one by one."""
        waiting = [each for each in self.here if each.to_move or each.is_waiting]
        ids = {self.words.color(c): [p.pk for p in waiting if p.triage == c] for c in COLORS}
        return {word: its for word, its in ids.items() if its and len(self.here) > TICKED_SINGLY}

    def prepare(self) -> None:
        if not self.here and not self.is_bound:
            there = named(self.subject.hospital).spoken_name
            raise Conflict(f"{there} has no patient of this incident who can be moved.")
        record_view(self.actor, self.incident, "the patient log")
        self.choose_from("patients", [(each.pk, self._label(each)) for each in self.here])

    def _label(self, patient: Patient) -> str:
        said = [str(patient), self.words.color(patient.triage), patient.tag]
        said += [*wording.needs_of(self.incident, patient), patient.injuries]
        said += [] if patient.is_waiting else [patient.get_disposition_display().upper()]
        return ", ".join(filter(None, [*said, "asked for" if patient.to_move else ""]))


class Transfer(MoveForm, OverrulingForm):
    name, label, button = "transfer", "Move patients on", "Get the destination"
    explanation = "One vehicle at a time. The destination is chosen from this hospital's position."

    unit = fields.name_field("Unit")
    mode = mode_field()
    children = forms.TypedChoiceField(
        label="Those with no age are",
        choices=[("child", "Children"), ("adult", "Adults")],
        coerce=lambda said: said == "child",
        empty_value=None,
        required=False,
        help_text="If there are both, first give the children's ages under Patients.",
        widget=forms.RadioSelect,
    )
    deconned = deconned_field()
    destination = fields.HospitalField(label="Overrule the advice, and send it to", required=False)
    reason = fields.text_field("Why not the advice?", required=False)
    advised = forms.CharField(required=False)  # The hospital that the form last showed.

    def prepare(self) -> None:
        super().prepare()
        # Among others, a tick that she did not make would scroll out of sight and go along.
        self.initial["patients"] = [each.pk for each in self.here if len(self.here) == 1]
        self.in_doubt = {each.pk for each in of_no_age(named(self.subject.hospital), self.here)}
        if not ageless(self.here):
            del self.fields["children"]
        if not self.incident.contaminated:
            del self.fields["deconned"]
        if self.subject.part is not access.Part.CONTROL:
            del self.fields["destination"], self.fields["reason"]
            return
        sheet = sheet_for(self.incident, self.subject.hospital)
        others = [r for r in (*sheet.rows, *sheet.in_reach) if r.id != named(sheet.origin).pk]
        self.choose_from("destination", [("", "Do not overrule"), *fields.hospital_choices(others)])

    @property
    def so_far(self) -> Mapping[str, Any]:
        return self.cleaned_data if self.is_bound and self.errors is not None else self.initial

    @property
    def ticked(self) -> str:
        chosen = set(self.so_far.get("patients", []))
        return self.words.say(Counts.of(each.triage for each in self.here if each.pk in chosen))

    @cached_property
    def advice(self) -> Advice | None:
        values = self.so_far
        try:
            return actions.preview_transfer(
                self.actor,
                self.incident,
                patients=values.get("patients", []),
                mode=values.get("mode", Mode.ALS),
                children=values.get("children"),
                deconned=values.get("deconned", False),
            )
        except Refusal:
            return None

    def perform(self, **values: Any) -> str:
        if values.get("children") is None and self.in_doubt.intersection(values["patients"]):
            raise Refusal("Say which: it decides where they go.", field="children")
        no_age = [it for it in self.here if it.pk in values["patients"] and it.age is None]
        if values.get("children") is False and no_age and not ageless(no_age):
            raise Refusal(MARKED_AS_CHILDREN, field="children")
        self.question_a_closure(values.get("destination"))
        del values["despite"]
        advised = values.pop("advised")
        load = actions.transfer(self.actor, self.incident, **values)
        if not values.get("destination") and advised not in {"", load.destination_id}:
            # This takes the transfer back, before anyone has heard of it.
            raise Conflict("Not sent: the destination is no longer the one shown. Look again.")
        return load.with_warnings()


class AskToMove(MoveForm):
    name, label, button = "ask-to-move", "Ask control to move patients on", "Tell control"
    explanation = "Tick everyone whom you want moved. Control finds the vehicles."

    def prepare(self) -> None:
        super().prepare()
        self.fields["patients"].required = False
        self.initial["patients"] = [each.pk for each in self.here if each.to_move]

    def perform(self, **values: Any) -> str:
        asked = actions.ask_to_move(
            self.actor, self.incident, hospital=self.subject.hospital, **values
        )
        return f"Control is asked to move {counted(len(asked), 'patient')}."
