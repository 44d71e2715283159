"""What a program looks up: its own token, hospitals, and the plan."""

from typing import Any

from django.db.models import Q
from rest_framework import serializers

from apps.accounts.actors import Role
from apps.allocation.wording import fallback_rule
from apps.api import fields
from apps.api.endpoint import Endpoint, PageQuery, lists, shows
from apps.api.shapes import Shape, words
from apps.regions.models import Hospital, hospital_key


class CallerSerializer(Shape):
    name = serializers.CharField()
    role = serializers.CharField()
    region = serializers.CharField()
    hospital = serializers.CharField(allow_null=True)
    chain = words(help_text="The region's control chain, in order.")


class Me(Endpoint, route="me/"):
    roles = tuple(Role)

    @shows(CallerSerializer)
    def get(self) -> dict[str, object]:
        """Whose token this is."""
        grant = self.grant
        return {
            "name": grant.name,
            "role": grant.role,
            "region": grant.region_id,
            "hospital": grant.hospital_id,
            "chain": [site.pk for site in grant.region.chain()],
        }


class HospitalSerializer(serializers.ModelSerializer[Hospital]):
    trauma_level = serializers.IntegerField(allow_null=True)

    class Meta:
        model = Hospital
        fields = (
            *("id", "name", "city", "county", "state", "latitude", "longitude", "phone"),
            *("receives", "trauma_level", "pediatric", "children_only", "burn", "obstetric"),
            *("neuro", "helipad", "decon"),
        )
        read_only_fields = fields


class HospitalQuery(PageQuery):
    after = serializers.CharField(  # type: ignore[assignment]
        max_length=64, required=False, help_text="The last `id` that you have."
    )
    search = fields.short_text(help_text="An id, or words of a name or town.", required=False)


class Hospitals(Endpoint, route="hospitals/"):
    @lists(HospitalSerializer, name="hospitals_list", query=HospitalQuery)
    def get(self, search: str = "") -> Any:
        """Your region's hospitals, with the ids that other routes take. `search` looks through
        the whole list."""
        if not search:
            return self.grant.region.hospitals.all()
        named = [Q(name__icontains=word) | Q(city__icontains=word) for word in search.split()]
        return Hospital.objects.filter(Q(*named) | Q(key=hospital_key(search)))


class PlanSerializer(Shape):
    title = serializers.CharField()
    response = words(help_text="The response card for the incident's level.")
    notify = words(help_text="Whom the plan has dispatch tell, at that level.")
    fallback = words(help_text="What the scene does when it can reach nobody.")
    rules = serializers.DictField(help_text="Every key of the plan, defaults included.")


class ThePlan(Endpoint, route="incidents/<int:id>/plan/"):
    @shows(PlanSerializer)
    def get(self) -> dict[str, object]:
        """The plan that the incident began with, and what it asks at the present level."""
        incident, _ = self.reading()
        plan = incident.plan
        return {
            "title": plan.title,
            "response": plan.response_at(incident.level),
            "notify": plan.notify_at(incident.level),
            "fallback": fallback_rule(plan, primary=incident.primary.name),
            "rules": plan.model_dump(mode="json"),
        }
