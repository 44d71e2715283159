"""Loads, from a destination to arrival."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from apps.allocation import Advice
from apps.api import fields
from apps.api.endpoint import Endpoint, changes, lists, page_of, shows
from apps.api.fields import OPTIONAL, OPTIONAL_TEXT, Body
from apps.api.schema import examples
from apps.api.shapes import AdviceSerializer, LoadSerializer
from apps.api.views.patients import NewPatientBody
from apps.core import limits
from apps.core.baked import baked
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
    same = serializers.BooleanField(
        help_text="With `departed_at`: these are the patients of the unit's earlier load.",
        **OPTIONAL,
    )


class Loads(Endpoint, route="incidents/<int:id>/loads/"):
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
        before it departs, is the same load: whatever differs corrects it."""
        return in_full(actions.submit_load(self.actor, self.incident(), **body))


class Rankings(Endpoint, route="incidents/<int:id>/rankings/"):
    @changes(body=RankingBody, answer=AdviceSerializer)
    def post(self, **body: Any) -> Advice:
        """Preview where such a load would go. Nothing is promised."""
        return actions.preview(self.actor, self.incident(), **body)


class OneLoad(Endpoint, route="loads/<int:id>/"):
    @shows(LoadSerializer)
    def get(self) -> Load:
        """One load."""
        load = access.load_for(self.actor, self.kwargs["id"])
        record_view_of(self.actor, load.incident, Patient.objects.filter(load=load))
        return load


class LoadMove(Endpoint):
    def move(self, action: Any, **body: Any) -> Load:
        load = access.load_for(self.actor, self.kwargs["id"])
        return in_full(action(self.actor, load.incident, load=load, **body))


@examples({"Now": {}})
class TimeBody(Body):
    at = fields.Moment(help_text="By default, now.")


class DepartureBody(TimeBody):
    minutes = fields.count(
        limits.TRAVEL_MINUTES, help_text="The crew's own transport time.", **OPTIONAL
    )


class Depart(LoadMove, route="loads/<int:id>/depart/"):
    @changes(body=DepartureBody, answer=LoadSerializer)
    def post(self, **body: Any) -> Load:
        """The load has left the scene."""
        return self.move(actions.depart, **body)


class Arrive(LoadMove, route="loads/<int:id>/arrive/"):
    @changes(body=TimeBody, answer=LoadSerializer)
    def post(self, **body: Any) -> Load:
        """The load is at its hospital."""
        return self.move(actions.arrive, **body)


class ReasonBody(Body):
    reason = fields.long_text(**OPTIONAL_TEXT)


class CancelBody(ReasonBody):
    all_stops = serializers.BooleanField(help_text="Of a split bus, not only this one.", **OPTIONAL)


class Cancel(LoadMove, route="loads/<int:id>/cancel/"):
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


class Divert(LoadMove, route="loads/<int:id>/divert/"):
    @changes(body=DivertBody, answer=LoadSerializer)
    def post(self, **body: Any) -> Load:
        """Send the load to another hospital. Both are told. If the scene's request cannot be
        followed, the load keeps its destination, and the first of its `warnings` says why."""
        return self.move(actions.divert, **body)


class Undo(LoadMove, route="loads/<int:id>/undo/"):
    @changes(body=ReasonBody, answer=LoadSerializer)
    def post(self, **body: Any) -> Load:
        """Take back the load's last departure, arrival or cancellation."""
        return self.move(actions.undo, **body)


@examples({"Three, not 33": {"patients": [{"triage": "yellow"}] * 3}})
class CorrectionBody(Body):
    unit = fields.short_text(**OPTIONAL)
    mode = fields.OneOf(Mode, **OPTIONAL)
    patients = fields.Several(
        child=NewPatientBody(),
        min_length=1,
        max_length=limits.PATIENTS_PER_LOAD,
        help_text="Everyone aboard. Details that are left out stay as they were.",
        **OPTIONAL,
    )
    without = fields.patient_ids(
        max_length=limits.PATIENTS_PER_LOAD,
        help_text="For a transfer: ids of those who stay behind.",
        **OPTIONAL,
    )


class Correct(LoadMove, route="loads/<int:id>/correct/"):
    @changes(body=CorrectionBody, answer=LoadSerializer)
    def post(self, **body: Any) -> Load:
        """Put right what was entered. It keeps its destination and patient numbers if it can."""
        return self.move(actions.correct_load, **body)


class Split(Endpoint, route="loads/<int:id>/split/"):
    @changes(answer=page_of(LoadSerializer))
    def post(self) -> dict[str, object]:
        """Take the split that a bus's warning advises. Each share becomes a load."""
        load = access.load_for(self.actor, self.kwargs["id"])
        shares = actions.split_load(self.actor, load.incident, load=load)
        return {"results": [in_full(each) for each in shares], "incident": load.incident}


def in_full(load: Load) -> Load:
    """As the action left it. Only its patients are read, unless it has just been sent."""
    load.aboard_as_read = load.aboard_as_sent or _patients(load.pk)
    for patient in load.aboard_as_read:
        patient.incident, patient.load = load.incident, load
    return load


@baked
def _patients(load: int) -> QuerySet[Patient]:
    return Patient.objects.filter(load=load).select_related("surge")
