"""The region's status board. It needs no incident."""

from typing import Any

from rest_framework import serializers

from apps.api import fields
from apps.api.endpoint import Endpoint, changes, shows
from apps.api.fields import OPTIONAL, OPTIONAL_TEXT, Body
from apps.api.shapes import Shape
from apps.core.care import Capability
from apps.incidents import access
from apps.incidents.actions import status as actions
from apps.incidents.models.state import Status
from apps.incidents.queries.status import Standing, standing_of, standings


class LossSerializer(Shape):
    capability = serializers.CharField(source="lost")
    reason = serializers.CharField(source="reason.text", default="")
    until = serializers.DateTimeField(allow_null=True)


class StandingSerializer(Shape):
    id = serializers.CharField(source="hospital.id")
    hospital = serializers.CharField(source="hospital.id", help_text="The same as `id`.")
    name = serializers.CharField(source="hospital.name")
    status = fields.OneOf(Status)
    reason = serializers.CharField(source="restriction.reason.text", default="")
    since = serializers.DateTimeField(source="restriction.began_at", allow_null=True)
    until = serializers.DateTimeField(source="restriction.until", allow_null=True)
    lost = serializers.SerializerMethodField(help_text="The capabilities that are down.")
    losses = LossSerializer(many=True, help_text="The same, each with its reason and its end.")
    confirmed_at = serializers.DateTimeField(allow_null=True)
    check_in_due = serializers.BooleanField(source="is_check_in_due")

    def get_lost(self, standing: Standing) -> list[str]:
        return [each.lost for each in standing.losses]


class StatusList(Shape):
    results = StandingSerializer(many=True)
    next = serializers.URLField(allow_null=True, default=None)


class StatusBody(Body):
    status = fields.OneOf(Status, help_text="Leave it out to change only `lost`.", **OPTIONAL)
    lost = fields.Several(
        child=fields.OneOf(Capability),
        max_length=len(Capability),
        help_text="All the capabilities that are down. Leave it out to change none.",
        **OPTIONAL,
    )
    reason = fields.long_text(**OPTIONAL_TEXT)
    until = fields.Moment(
        help_text="By default, a diversion lasts as long as the plan allows, and all else until "
        "it is lifted."
    )

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        if not {"status", "lost"} & set(given):
            raise serializers.ValidationError({"status": ["Give `status`, `lost` or both."]})
        return given


class Statuses(Endpoint, route="status/"):
    @shows(StatusList)
    def get(self) -> dict[str, object]:
        """How each hospital of your region stands, all on one page."""
        return {"results": standings(access.on_status_board(self.actor.region_id))}


class OneStatus(Endpoint, route="hospitals/<path:hospital_id>/status/"):
    @shows(StandingSerializer)
    def get(self) -> Standing:
        """Whether it is open, diverting or closed, and what is down."""
        return standing_of(access.hospital_on_status_board(self.actor, self.kwargs["hospital_id"]))

    @changes(body=StatusBody, answer=StandingSerializer)
    def post(self, **body: Any) -> Standing:
        """Say how it stands. Every incident that counts on it is told."""
        hospital = access.hospital_on_status_board(self.actor, self.kwargs["hospital_id"])
        actions.set_status(self.actor, hospital, **body)
        return standing_of(hospital)


class CheckIns(Endpoint, route="hospitals/<path:hospital_id>/check-ins/"):
    @changes(answer=StandingSerializer)
    def post(self) -> Standing:
        """Confirm that its status and its inventory are as they stand. Do it once a day."""
        hospital = access.hospital_on_status_board(self.actor, self.kwargs["hospital_id"])
        actions.check_in(self.actor, hospital)
        hospital.refresh_from_db()
        return standing_of(hospital)
