"""The family desk's search."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.actors import Role
from apps.api.endpoint import REFUSALS, Endpoint, page_of
from apps.api.shapes import Shape
from apps.api.views.patients import SearchBody
from apps.incidents.actions.search import find_for_family
from apps.incidents.queries.family import whereabouts_of


class WhereaboutsSerializer(Shape):
    name = serializers.CharField(allow_blank=True)
    tag = serializers.CharField(allow_blank=True)
    age = serializers.IntegerField(allow_null=True)
    sex = serializers.CharField(allow_blank=True)
    hospital = serializers.CharField()
    hospital_name = serializers.CharField()
    city = serializers.CharField(allow_blank=True)
    phone = serializers.CharField(allow_blank=True)
    arrived = serializers.BooleanField()
    drill = serializers.BooleanField()


class FamilySearches(Endpoint, route="family-searches/"):
    roles = (Role.FAMILY,)

    # No answer is kept for a retry: it would outlast a "do not disclose".
    @extend_schema(
        request=SearchBody, responses={"200": page_of(WhereaboutsSerializer), **REFUSALS}
    )
    def post(self, request: Request) -> Response:
        """For the family desk: which hospital has this person. Each search is recorded."""
        body = SearchBody(data=request.data)
        body.is_valid(raise_exception=True)
        found = whereabouts_of(find_for_family(self.actor, **body.validated_data))
        return Response(self.show(page_of(WhereaboutsSerializer), {"results": found}))
