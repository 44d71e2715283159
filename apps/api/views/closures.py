"""Roads that are closed to an incident's ambulances."""

from typing import Any

from rest_framework import serializers

from apps.api import fields
from apps.api.endpoint import Endpoint, changes, lists
from apps.api.fields import Body
from apps.api.shapes import Shape
from apps.core.geography import Position
from apps.incidents import actions
from apps.roads.models import Closure


class ClosureBody(Body):
    latitude = fields.Degrees(90)
    longitude = fields.Degrees(180)

    def get_fields(self) -> dict[str, Any]:
        both = super().get_fields()
        for each in both.values():
            each.required = True
        return both


class ClosureSerializer(Shape):
    id = serializers.IntegerField()
    name = serializers.CharField()
    latitude = serializers.FloatField()
    longitude = serializers.FloatField()
    avoided = serializers.BooleanField(
        source="is_mapped", help_text="False where no extract has the road, so no minutes change."
    )


class ReopeningBody(Body):
    closure = serializers.IntegerField(min_value=1, max_value=2**62, help_text="Its `id`.")


class RoadClosures(Endpoint, route="incidents/<int:id>/road-closures/"):
    @lists(ClosureSerializer, name="road_closures_list")
    def get(self) -> Any:
        """The roads that are closed now."""
        return Closure.objects.filter(incident=self.reading()[0].pk)

    @changes(body=ClosureBody, answer=ClosureSerializer, status=201)
    def post(self, **where: float) -> Closure:
        """Close the nearest road at that spot, both ways. New minutes follow within seconds."""
        return actions.close_road(self.actor, self.incident(), position=Position(**where))


class RoadReopenings(Endpoint, route="incidents/<int:id>/road-reopenings/"):
    @changes(body=ReopeningBody, answer=ClosureSerializer)
    def post(self, closure: int) -> Closure:
        """Open a closed road again."""
        return actions.reopen_road(self.actor, self.incident(), closure_id=closure)
