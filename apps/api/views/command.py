"""Who is control, and who is the scene."""

from django.urls import reverse
from rest_framework import serializers

from apps.api import fields
from apps.api.endpoint import Endpoint, changes
from apps.api.fields import OPTIONAL_TEXT, Body
from apps.api.shapes import IncidentSerializer, Shape
from apps.incidents import actions
from apps.incidents.models import Incident
from apps.regions.models import Hospital
from apps.web.links import public_url


class Accept(Endpoint, route="incidents/<int:id>/accept/"):
    @changes(answer=IncidentSerializer)
    def post(self) -> Incident:
        """Take control of an incident that has none, or that was offered to you."""
        return actions.accept(self.actor, self.incident())


class DeclineBody(Body):
    reason = fields.long_text(**OPTIONAL_TEXT)


class Decline(Endpoint, route="incidents/<int:id>/decline/"):
    @changes(body=DeclineBody, answer=IncidentSerializer)
    def post(self, reason: str = "") -> Incident:
        """Say no to control. The next hospital of the chain is alarmed at once."""
        return actions.decline(self.actor, self.incident(), reason=reason)


class HandOverBody(Body):
    hospital = fields.HospitalId()


class HandOver(Endpoint, route="incidents/<int:id>/hand-over/"):
    @changes(body=HandOverBody, answer=IncidentSerializer)
    def post(self, hospital: Hospital) -> Incident:
        """Offer control to another hospital of the chain. You keep it until that one accepts."""
        return actions.hand_over(self.actor, self.incident(), hospital=hospital)


class WithdrawOffer(Endpoint, route="incidents/<int:id>/hand-over/withdraw/"):
    @changes(answer=IncidentSerializer)
    def post(self) -> Incident:
        """Take back an offer of control that has not been accepted."""
        return actions.withdraw_offer(self.actor, self.incident())


class TakeOver(Endpoint, route="incidents/<int:id>/take-over/"):
    @changes(answer=IncidentSerializer)
    def post(self) -> Incident:
        """Take control from a hospital that cannot go on."""
        return actions.take_over(self.actor, self.incident())


class NameBody(Body):
    name = fields.short_text(help_text="A person or a unit.")


class SceneLead(Endpoint, route="incidents/<int:id>/scene-lead/"):
    @changes(body=NameBody, answer=IncidentSerializer)
    def post(self, name: str) -> Incident:
        """Hand the scene's role to someone else."""
        return actions.hand_over_scene(self.actor, self.incident(), to=name)


class InvitationSerializer(Shape):
    token = serializers.CharField()
    link = serializers.CharField(help_text="Opens the scene page.")


class Invitations(Endpoint, route="incidents/<int:id>/invitations/"):
    @changes(body=NameBody, answer=InvitationSerializer, status=201, secret=True)
    def post(self, name: str) -> dict[str, str]:
        """Let a medic act as the scene of this one incident."""
        token = actions.invite_scene(self.actor, self.incident(), name=name)
        return {"token": token, "link": public_url(self.request, reverse("pass", args=[token]))}


class RevokeInvitations(Endpoint, route="incidents/<int:id>/invitations/revoke/"):
    @changes(answer=IncidentSerializer)
    def post(self) -> Incident:
        """Shut out everyone who was invited to this incident."""
        return actions.revoke_invitations(self.actor, self.incident())
