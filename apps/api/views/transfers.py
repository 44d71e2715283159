"""Moving patients on from one hospital to another."""

from typing import Any

from rest_framework import serializers

from apps.api import fields
from apps.api.endpoint import Endpoint, changes, page_of
from apps.api.fields import OPTIONAL, OPTIONAL_TEXT, Body
from apps.api.shapes import LoadSerializer, PatientSerializer
from apps.api.views.loads import in_full
from apps.core import limits
from apps.core.care import Mode
from apps.incidents import actions
from apps.incidents.models import Load


class TransferBody(Body):
    unit = fields.short_text()
    patients = fields.patient_ids(min_length=1, max_length=limits.PATIENTS_PER_LOAD)
    mode = fields.OneOf(Mode, help_text="By default `als`.", **OPTIONAL)
    deconned = serializers.BooleanField(help_text="They are all decontaminated.", **OPTIONAL)
    requested = serializers.CharField(
        max_length=64, help_text="The id of a hospital to use if the rules allow.", **OPTIONAL_TEXT
    )
    destination = fields.HospitalId(help_text="Control's override.", **OPTIONAL)
    reason = fields.long_text(help_text="Why control overrides.", **OPTIONAL_TEXT)


class Transfers(Endpoint, route="incidents/<int:id>/transfers/"):
    @changes(body=TransferBody, answer=LoadSerializer, status=201)
    def post(self, **body: Any) -> Load:
        """Get a destination for patients who are at a hospital. It is a load, with an `origin`."""
        return in_full(actions.transfer(self.actor, self.incident(), **body))


class MoveBody(Body):
    patients = fields.patient_ids(max_length=limits.PATIENTS_AT_ONCE)
    hospital = fields.HospitalId(help_text="Control names it, for a request by phone.", **OPTIONAL)


class MoveRequests(Endpoint, route="incidents/<int:id>/move-requests/"):
    @changes(body=MoveBody, answer=page_of(PatientSerializer))
    def post(self, **body: Any) -> dict[str, object]:
        """With no vehicle yet, ask control to move these on. It replaces any earlier request."""
        return {"results": actions.ask_to_move(self.actor, self.incident(), **body)}
