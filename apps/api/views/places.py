"""Finding a place by what people call it."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers

from apps.api.endpoint import Endpoint, shows
from apps.api.shapes import Shape
from apps.core import limits
from apps.regions.places import find_places
from apps.regions.territory import Territory


class PlaceQuery(serializers.Serializer[Any]):
    search = serializers.CharField(
        max_length=limits.TEXT_LENGTH,
        allow_blank=True,
        default="",
        help_text="A town, ZIP code, landmark or hospital. With an extract, also an intersection, "
        "address, highway exit, bridge or building.",
    )


class FoundPlaceSerializer(Shape):
    name = serializers.CharField()
    latitude = serializers.FloatField()
    longitude = serializers.FloatField()
    rough = serializers.BooleanField(help_text="The middle of a town or street, maybe miles out.")
    in_region = serializers.BooleanField()


class FoundPlacesSerializer(Shape):
    results = FoundPlaceSerializer(many=True)


class Places(Endpoint, route="places/"):
    @extend_schema(operation_id="places_list", parameters=[PlaceQuery])
    @shows(FoundPlacesSerializer)
    def get(self) -> dict[str, object]:
        """What the text may mean, the best first. The region's own places come before others."""
        query = PlaceQuery(data=self.request.query_params.dict())
        query.is_valid(raise_exception=True)
        territory = Territory(self.grant.region)
        results = [
            {
                "name": place.label,
                "latitude": place.position.latitude,
                "longitude": place.position.longitude,
                "rough": place.is_rough,
                "in_region": territory.holds(place.position),
            }
            for place in find_places(query.validated_data["search"], self.grant.region)
        ]
        return {"results": results}
