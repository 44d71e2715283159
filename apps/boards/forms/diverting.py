"""The dialog of a load on its way, which can send it elsewhere."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.db.models import Max
from django.utils.functional import cached_property

from apps.allocation import Advice, Basis, Option, Row
from apps.allocation.troubles import Concern, Trouble
from apps.boards.forms import fields
from apps.boards.forms.base import Offer, offers
from apps.boards.forms.corrections import CorrectLoad, Undo
from apps.boards.forms.hospitals import WithdrawCall
from apps.boards.forms.moves import (
    Arrive,
    Cancel,
    Depart,
    MoveForm,
    OwnMinutes,
    Split,
    concerns_about,
)
from apps.boards.forms.overruling import OverrulingForm
from apps.core.care import Mode
from apps.core.refusals import Conflict, Refusal
from apps.core.text import listing
from apps.incidents import access, actions, wording
from apps.incidents.access import Part
from apps.incidents.actions.assign import rank_for, sheet_for
from apps.incidents.actions.divert import better_for, request_of
from apps.incidents.actions.split import warnings_now
from apps.incidents.actions.stops import as_driven
from apps.incidents.models import Load, Outage
from apps.incidents.queries.concerns import concerns_of
from apps.incidents.queries.sheet import Sheet

BEST_SHOWN = 3


class Divert(MoveForm, OverrulingForm):
    """The form that a load opens with, so it also shows the load and its other actions."""

    name, label = "divert", "Send it elsewhere"
    page, leads_to = "boards/forms/divert.html", Load.Status.CANCELED

    destination = fields.HospitalField(label="To", required=False, widget=forms.RadioSelect)
    elsewhere = fields.HospitalField(label="Or to", required=False)
    reason = fields.text_field("Why?")
    advised = forms.CharField(required=False)  # The hospital that the first choice named.
    bound_for = forms.CharField(required=False)  # Where it was going, as she saw it.
    troubles = forms.CharField(required=False)  # And what was wrong with that.
    outage = forms.IntegerField(required=False)  # The latest that she could have seen.

    def prepare(self) -> None:
        rows: Sequence[Row] = (*self.sheet.rows, *self.sheet.in_reach) if self.is_possible else ()
        not_these = {self.load.destination_id, self.load.origin_id}
        rows = as_driven(self.incident, self.load, [row for row in rows if row.id not in not_these])
        others = fields.hospital_choices(rows, Mode(self.load.mode))
        self.choose_from("destination", others)
        self.choose_from("elsewhere", [("", "None of the others"), *others])
        self.fields["reason"].initial = lambda: next((each.why for each in self._wrong), "")

    @cached_property
    def sheet(self) -> Sheet:
        return sheet_for(self.incident, self.load.origin)

    @cached_property
    def advice(self) -> Advice | None:
        try:
            request = request_of(self.incident, self.load)
        except Conflict:
            return None
        return rank_for(self.load, self.sheet, request).advice

    @property
    def choices(self) -> list[tuple[str, Option]]:
        """The best three. The advice itself has no value, so that it is decided under the lock."""
        best, shown = (
            (self.advice.best, self.advice.choices(BEST_SHOWN)) if self.advice else (None, [])
        )
        return [("" if each == best else each.hospital, each) for each in shown]

    @cached_property
    def why_stay(self) -> str:
        """The choices leave out where it is bound, so the first of them can look like advice."""
        if not (self.advice and self.advice.best and self.load.destination_id):
            return ""
        is_controls = self.load.basis == Basis.OVERRIDE and self.subject.part is not Part.CONTROL
        if is_controls and Trouble.BARRED not in (each.trouble for each in self._wrong):
            return "Control chose this hospital. Ask control before you change it."
        if not (better := better_for(self.load, self.sheet)):
            # The plan chooses for a new load, but an alarm may have found this one a center.
            found = (
                it for it in concerns_of(Sheet(self.incident)) if self.load.pk in dict(it.named)
            )
            way = "overrule that" if self.subject.part is Part.CONTROL else "ask for another"
            said = f"The plan would leave it as it is. You can {way}."
            return next((each.text for each in found), said)
        less = (
            f"{better.option.spoken} is the plan's choice, but has less of the care that they need."
        )
        return less if better.gives_up_care else ""

    @property
    def aboard(self) -> str:
        patients = (each.as_casualty(self.incident) for each in self.load.aboard)
        return wording.aboard(self.incident, patients)

    @cached_property
    def _wrong(self) -> list[Concern]:
        return concerns_about(self.load)

    @property
    def concerns(self) -> list[str]:
        """What is wrong with it now. Its own warnings are from when it was sent."""
        details: dict[str, list[str]] = defaultdict(list)
        for each in self._wrong:
            details[each.text].append(each.detail if self.sees_why else "")
        return [" ".join([text, *its]) for text, its in details.items()]

    @property
    def warnings(self) -> list[str]:
        return warnings_now(self.load)

    @property
    def title(self) -> str:
        to = self.load.destination
        return f"{self.load} to {to.spoken_name if to else 'nowhere yet'}"

    @property
    def going_to(self) -> str:
        return self.load.destination_id or "-"

    @property
    def in_trouble(self) -> str:
        return " ".join(sorted({each.trouble.name for each in self._wrong}))

    @property
    def last_outage(self) -> int:
        return Outage.objects.aggregate(last=Max("pk"))["last"] or 0

    @property
    def is_possible(self) -> bool:
        return self.applies_to(self.subject)

    @property
    def numbers(self) -> str:
        return listing(str(patient.number) for patient in self.load.aboard)

    @property
    def sees_why(self) -> bool:
        return access.sees_details(self.actor, self.incident, self.load)

    @property
    def related(self) -> list[Offer]:
        others = (Split, Depart, Arrive, Undo, CorrectLoad, OwnMinutes, Cancel)
        there = self.load.destination if self.load.is_open else None
        slip = offers(replace(self.subject, hospital=there), WithdrawCall) if there else []
        return [*offers(self.subject, *others), *slip]

    def perform(self, **values: Any) -> str:
        if values["bound_for"] not in {"", self.going_to}:
            self.show_again("destination")
            raise Conflict(
                f"Not sent: someone has just changed it. {self.load.route} "
                "Go back, unless you mean to undo that."
            )
        if set(values["troubles"].split()) - set(self.in_trouble.split()):
            for name in ("destination", "reason"):
                self.show_again(name)
            raise Conflict("Not sent: something that was wrong with it no longer is. Look again.")
        destination = values["elsewhere"] or values["destination"]
        if not destination and "destination" not in self.data and self.why_stay:
            raise Refusal("Choose where, or go back to leave it as it is.", field="destination")
        self.question_a_closure(destination)
        load = actions.divert(
            self.actor,
            self.incident,
            load=self.load,
            reason=values["reason"],
            destination=destination,
        )
        if not destination and values["advised"] not in {"", load.destination_id}:
            self.show_again("destination")
            # This takes the diversion back, before anyone has heard of it.
            raise Conflict("Not sent: the choices have changed since you opened this. Look again.")
        self._question_losses(load, since=values["outage"])
        return load.with_warnings()

    def _question_losses(self, load: Load, *, since: int | None) -> None:
        line = Sheet(self.incident, only=load.destination_id).line(load.destination_id)
        if line is None or since is None:
            return
        if new := [each for each in line.outages if each.lost and each.pk > since]:
            self.show_again("destination")
            raise Conflict(f"Not sent: {line.row.spoken} has {listing(new)} now. Look again.")
