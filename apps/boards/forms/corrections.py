"""Putting a slip about a load right."""

from dataclasses import replace
from typing import Any, ClassVar

from apps.boards.forms import fields
from apps.boards.forms.base import ActionForm, EditForm, Subject, named
from apps.boards.forms.vehicle import crowd_field, mode_field, question_a_crowd
from apps.core import limits
from apps.core.counts import COLORS
from apps.incidents import access, actions
from apps.incidents.actions.roster import unnamed
from apps.incidents.actions.undo import STEPS
from apps.incidents.models import Load


class LoadForm(ActionForm):
    parts: ClassVar[tuple[access.Part, ...]] = access.PARTICIPANTS

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return cls.is_theirs(subject)

    @classmethod
    def is_theirs(cls, subject: Subject) -> bool:
        return access.sends(subject.actor, subject.part, named(subject.load))

    @property
    def load(self) -> Load:
        return named(self.subject.load)


class Undo(LoadForm):
    """It asks first, so that a double tap on a button does not undo what its first half did."""

    name, label = "undo", "Undo"

    reason = fields.text_field("Why?", required=False)

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        load = named(subject.load)
        may = access.receives if load.status == Load.Status.ARRIVED else access.sends
        return load.status in STEPS and may(subject.actor, subject.part, load)

    def prepare(self) -> None:
        self.subject = replace(self.subject, step=self.subject.step or self.load.status)

    @property
    def title(self) -> str:
        if self.subject.step not in STEPS:
            return f"{self.load} has nothing to undo"
        return f"{self.load} is marked {self.subject.step}. Undo that?"

    def perform(self, **values: Any) -> str:
        step = self.subject.step
        actions.undo(self.actor, self.incident, load=self.load, step=step, **values)
        return f"{self.load} {STEPS[step].truth}."


class CorrectLoad(LoadForm, EditForm):
    name, label, button = "correct", "Correct it", "Correct it"
    explanation = "Its receiver is told. Edit a patient's tag, age or needs under Patients."
    page = "boards/forms/correct.html"

    unit = fields.name_field("Unit")
    mode = mode_field()
    crowd = crowd_field()

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return named(subject.load).status != Load.Status.CANCELED and cls.is_theirs(subject)

    def prepare(self) -> None:
        load, counts = self.load, {}
        if not load.origin_id:
            self.fields |= fields.steppers(self.words, limits.PATIENTS_PER_LOAD, required=False)
            counts = load.counts.as_dict()
        self.edit({"unit": load.unit, "mode": load.mode, **counts})

    def perform(self, **values: Any) -> str:
        edits = self.edited()
        said = {**self.initial, **edits, "crowd": values["crowd"]}
        changed: dict[str, Any] = {name: edits[name] for name in ("unit", "mode") if name in edits}
        if edits.keys() & set(COLORS):
            question_a_crowd(said)
            changed["patients"] = unnamed(fields.counts_in(said))
        was_bound_for = self.load.destination_id
        load = actions.correct_load(self.actor, self.incident, load=self.load, **changed)
        news = f"{self.words.say(load.counts)}: {load.route}"
        if load.destination_id != was_bound_for:
            news = f"NEW DESTINATION. {news} Tell the crew now."
        return "\n".join([news, *load.warnings])
