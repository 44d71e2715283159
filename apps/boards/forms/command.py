"""Who holds control, and who speaks for the scene."""

from typing import Any

from django import forms
from django.db.models import QuerySet

from apps.accounts.models import Grant
from apps.boards.forms.base import ActionForm, Subject
from apps.boards.forms.fields import HospitalField, name_field, text_field
from apps.core.baked import baked
from apps.incidents import access, actions
from apps.incidents.access import Part


def _is_open_to(subject: Subject) -> bool:
    incident = subject.incident
    return not incident.control_id or incident.asked_id == subject.actor.hospital_id


class Accept(ActionForm):
    name, label = "accept", "Accept control"
    parts, at_once, opens_board = access.CHAIN, True, True

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return super().applies_to(subject) and _is_open_to(subject)

    def perform(self, **values: Any) -> str:
        actions.accept(self.actor, self.incident)
        return "You have control."


class Decline(ActionForm):
    name, label = "decline", "Decline"
    parts = (Part.CHAIN,)

    reason = text_field("Why?", required=False)

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return Accept.applies_to(subject)

    def perform(self, **values: Any) -> str:
        actions.decline(self.actor, self.incident, **values)
        return "You have declined control."


class TakeOver(ActionForm):
    name, label = "take-over", "Take over control"
    explanation = "Do this only if control cannot go on. The sheet and the loads come with it."
    parts, opens_board = (Part.CHAIN,), True

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return super().applies_to(subject) and not _is_open_to(subject)

    def perform(self, **values: Any) -> str:
        actions.take_over(self.actor, self.incident)
        return "You have control."


class HandOver(ActionForm):
    name, label, button = "hand-over", "Hand over control", "Ask them"
    explanation = "You keep control until they accept."
    parts = access.CONTROL

    hospital = HospitalField(label="To", widget=forms.RadioSelect)

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return super().applies_to(subject) and len(subject.incident.chain) > 1

    def prepare(self) -> None:
        sites = self.incident.region.chain()
        self.choose_from(
            "hospital", [(s.pk, s.spoken_name) for s in sites if s != self.incident.control]
        )

    def perform(self, **values: Any) -> str:
        actions.hand_over(self.actor, self.incident, **values)
        return (
            f"{values['hospital'].spoken_name} is being asked. You keep control until they accept."
        )


class WithdrawOffer(ActionForm):
    name, label = "withdraw-offer", "Take back the offer of control"
    parts, at_once = access.CONTROL, True

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return subject.incident.asked_id is not None

    def perform(self, **values: Any) -> str:
        actions.withdraw_offer(self.actor, self.incident)
        return "You keep control."


class RevokeInvitations(ActionForm):
    name, label, button = "revoke-links", "Shut out the medics' links", "Shut them all out"
    explanation = "Every link to this incident stops working. Give new ones to those who need them."
    parts = access.CONTROL

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return bool(_links(subject.incident.pk))

    def perform(self, **values: Any) -> str:
        actions.revoke_invitations(self.actor, self.incident)
        return "The links have stopped working."


class HandOverScene(ActionForm):
    name, label, button = "scene-lead", "Hand over the scene's role", "Hand over"
    parts = access.COMMAND

    to = name_field("Who speaks for the scene now?")

    def perform(self, **values: Any) -> str:
        actions.hand_over_scene(self.actor, self.incident, **values)
        return f"{values['to']} is now {self.words.scene}."


class InviteForm(forms.Form):
    name = name_field("Who is it for?", help_text="A name or a unit, for the record.")


@baked
def _links(incident: int) -> QuerySet[Grant, int]:
    return Grant.objects.current().filter(only_incident=incident).values_list("pk", flat=True)
