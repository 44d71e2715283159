"""Loads, from a destination to arrival."""

from typing import Any

from django.db.models import Prefetch, prefetch_related_objects
from rest_framework import serializers

from apps.allocation import Advice
from apps.api import fields
from apps.api.endpoint import Endpoint, changes, lists, shows
from apps.api.fields import OPTIONAL, OPTIONAL_TEXT, Body
from apps.api.schema import examples
from apps.api.shapes import AdviceSerializer, LoadSerializer
from apps.api.views.patients import NewPatientBody
from apps.core import limits
from apps.core.care import Mode
from apps.incidents import access, actions
from apps.incidents.actions.viewing import record_view_of
from apps.incidents.models import Load, Patient


@examples({"One burn": {"patients": [{"triage": "red", "needs": ["burn"]}]}})
class RankingBody(Body):
    mode = fields.OneOf(Mode, help_text="By default `als`.", **OPTIONAL)
    patients = fields.Several(
        child=NewPatientBody(), min_length=1, max_length=limits.PATIENTS_PER_LOAD
    )
    requested = serializers.CharField(
        max_length=64, help_text="The id of a hospital to use if the rules allow.", **OPTIONAL_TEXT
    )


@examples(
    {
        "The least": {"unit": "Medic 4", "patients": [{"triage": "red"}, {"triage": "yellow"}]},
        "With details": {
            "unit": "Airlift 2",
            "mode": "air",
            "patients": [{"triage": "red", "tag": "A1042", "age": 9, "needs": ["burn"]}],
        },
    }
)
class LoadBody(RankingBody):
    unit = fields.short_text()
    corridor = fields.short_text(help_text="Where the scene has several.", **OPTIONAL_TEXT)
    destination = fields.HospitalId(
        help_text="Control's override, or where a load that already left went.", **OPTIONAL
    )
    reason = fields.long_text(help_text="Why control overrides.", **OPTIONAL_TEXT)
    departed_at = fields.Moment(help_text="For a load that already left.")
    arrived_at = fields.Moment()

    def validate(self, body: dict[str, Any]) -> dict[str, Any]:
        if "arrived_at" in body and "departed_at" not in body:
            raise serializers.ValidationError({"departed_at": "Say when it left, too."})
        if "departed_at" in body and "destination" not in body:
            raise serializers.ValidationError({"destination": "Say where it went."})
        if "destination" in body and "departed_at" not in body and not body.get("reason"):
            raise serializers.ValidationError({"reason": "An override needs a reason."})
        return body


class Loads(Endpoint):
    @lists(LoadSerializer, name="incidents_loads_list")
    def get(self) -> Any:
        """The incident's loads, oldest first. A receiver sees only its own."""
        incident, part = self.reading()
        loads = access.loads_seen_by(self.actor, incident, part)
        record_view_of(self.actor, incident, Patient.objects.filter(load__in=loads))
        return loads.in_full()

    @changes(body=LoadBody, answer=LoadSerializer, status=201)
    def post(self, **body: Any) -> Load:
        """Get a destination, at once. Doubts come as `warnings`. Where no hospital at all can take
        the load, `destination` is null and control is alarmed. The same unit with the same tags,
        before it departs, is the same load."""
        if "departed_at" in body:
            body.pop("requested", None)
            load = actions.enter_past_load(self.actor, self.incident(), **body)
        else:
            load = actions.send_load(self.actor, self.incident(), **body)
        return _in_full(load)


class Rankings(Endpoint):
    @changes(body=RankingBody, answer=AdviceSerializer)
    def post(self, **body: Any) -> Advice:
        """Preview where such a load would go. Nothing is promised."""
        return actions.preview(self.actor, self.incident(), **body)


class OneLoad(Endpoint):
    @shows(LoadSerializer)
    def get(self) -> Load:
        """One load."""
        load = access.load_for(self.actor, self.kwargs["id"])
        record_view_of(self.actor, load.incident, Patient.objects.filter(load=load))
        return load


class LoadMove(Endpoint):
    def move(self, action: Any, **body: Any) -> Load:
        load = access.load_for(self.actor, self.kwargs["id"])
        return _in_full(action(self.actor, load.incident, load=load, **body))


@examples({"Now": {}})
class TimeBody(Body):
    at = fields.Moment(help_text="By default, now.")


class Depart(LoadMove):
    @changes(body=TimeBody, answer=LoadSerializer)
    def post(self, **body: Any) -> Load:
        """The load has left the scene."""
        return self.move(actions.depart, **body)


class Arrive(LoadMove):
    @changes(body=TimeBody, answer=LoadSerializer)
    def post(self, **body: Any) -> Load:
        """The load is at its hospital."""
        return self.move(actions.arrive, **body)


class CancelBody(Body):
    reason = fields.long_text(**OPTIONAL_TEXT)


class Cancel(LoadMove):
    @changes(body=CancelBody, answer=LoadSerializer)
    def post(self, **body: Any) -> Load:
        """Give the load's places back, and tell its receiver not to expect it."""
        return self.move(actions.cancel, **body)


@examples({"Choose again": {"reason": "The road is blocked"}})
class DivertBody(Body):
    reason = fields.long_text()
    destination = fields.HospitalId(
        help_text="Control's override, or the scene's request. Leave it out to choose again.",
        **OPTIONAL,
    )


class Divert(LoadMove):
    @changes(body=DivertBody, answer=LoadSerializer)
    def post(self, **body: Any) -> Load:
        """Send the load to another hospital. Both are told."""
        return self.move(actions.divert, **body)


def _in_full(load: Load) -> Load:
    """As the action left it. Only its patients are read again."""
    prefetch_related_objects([load], Prefetch("patients", Patient.objects.select_related("surge")))
    for patient in load.patients.all():
        patient.incident = load.incident
    return load
