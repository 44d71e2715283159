"""Working a line of the call list."""

from typing import Any, ClassVar

from django.utils.functional import cached_property

from apps.boards.forms import fields
from apps.boards.forms.base import ActionForm, named
from apps.boards.forms.capabilities import about_decon
from apps.boards.forms.hospitals import TallyForm
from apps.core import clock
from apps.core.counts import COLORS
from apps.core.refusals import Refusal
from apps.incidents import access, actions
from apps.incidents.queries.call_line import CallLine
from apps.incidents.queries.calls import call_list
from apps.regions.models import Hospital


class CallForm(ActionForm):
    parts: ClassVar[tuple[access.Part, ...]] = access.CALLERS

    @property
    def hospital(self) -> Hospital:
        return named(self.subject.hospital)

    @cached_property
    def call_line(self) -> CallLine | None:
        """Recording the call changes it, so it is not read before that."""
        return next((it for it in call_list(self.incident) if it.hospital == self.hospital), None)

    @property
    def script(self) -> list[str]:
        return line.script(self.incident, now=clock.now()) if (line := self.call_line) else []

    @property
    def withheld(self) -> str:
        return line.withheld(self.incident) if (line := self.call_line) else ""

    @property
    def still_to_tell(self) -> str:
        return " Its line stays, with what has come since the call began." * bool(self.script)

    def record(self, **how: Any) -> None:
        who, seen = (self.actor, self.incident), self.subject.seen
        actions.record_call(*who, hospital=self.hospital, seen=seen, **how)


class TakeCall(CallForm):
    name, label, at_once = "calling", "I'm calling", True

    def perform(self, **values: Any) -> str:
        actions.take_call(self.actor, self.incident, hospital=self.hospital)
        return f"The others see that you are calling {self.hospital.spoken_name}."


class Told(CallForm):
    name, label, at_once = "told", "I told them", True

    def perform(self, **values: Any) -> str:
        self.record()
        return f"Recorded: {self.hospital.spoken_name} was told.{self.still_to_tell}"


class NoAnswer(CallForm):
    name, label, at_once = "no-answer", "No answer", True

    def perform(self, **values: Any) -> str:
        self.record(reached=False)
        return f"{self.hospital.spoken_name} stays on the list."


class RecordCall(CallForm, TallyForm):
    name, label, button = "call", "Record the call", "I told them"
    page = "boards/forms/call.html"

    def prepare(self) -> None:
        self.ask_for_tally(required=False)

    def perform(self, **values: Any) -> str:
        given = [color for color in COLORS if values[color] is not None]
        if given and len(given) < len(COLORS):
            raise Refusal("Give all three numbers, even if 0, or none.")
        tally = fields.counts_in(values) if given else None
        doubt = self.check(tally)
        self.record(tally=tally, decon=values.get("decon"))
        more = f", and can take {self.words.say(tally)}" if tally else ""
        doubt += about_decon(self.subject) if values.get("decon") is not None else ""
        return f"Recorded: {self.hospital.spoken_name} was told{more}.{doubt}{self.still_to_tell}"
