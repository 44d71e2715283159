"""An incident, from activation to its end."""

from typing import Any

from rest_framework import serializers

from apps.allocation.estimate import Estimate
from apps.api import fields, shapes
from apps.api.endpoint import Endpoint, PageQuery, changes, lists, shows
from apps.api.fields import OPTIONAL, OPTIONAL_TEXT, Body
from apps.api.schema import examples
from apps.core import limits
from apps.core.counts import Counts
from apps.core.geography import Position
from apps.core.refusals import Refusal
from apps.incidents import access, actions
from apps.incidents.models import Incident
from apps.regions.models import Region
from apps.regions.places import Place, find_scene


@examples({"A total": {"total": 70}, "By color": {"red": 9, "yellow": 20, "green": 38, "black": 3}})
class EstimateBody(Body):
    total = fields.count(limits.ESTIMATE, **OPTIONAL)
    red = fields.count(limits.ESTIMATE, **OPTIONAL)
    yellow = fields.count(limits.ESTIMATE, **OPTIONAL)
    green = fields.count(limits.ESTIMATE, **OPTIONAL)
    black = fields.count(limits.ESTIMATE, **OPTIONAL)


class PlaceBody(Body):
    latitude = fields.Degrees(90)
    longitude = fields.Degrees(180)
    place = fields.OneLine(
        max_length=300,
        help_text="A town, ZIP code, landmark, hospital or map link. With coordinates, a label.",
        **OPTIONAL_TEXT,
    )


def _place(
    region: Region, latitude: float | None = None, longitude: float | None = None, place: str = ""
) -> Place | None:
    if latitude is not None and longitude is not None:
        return Place(name=place, position=Position(latitude, longitude))
    if latitude is not None or longitude is not None:
        missing = "latitude" if latitude is None else "longitude"
        raise Refusal("Give both latitude and longitude.", field=missing)
    return find_scene(place, region).as_said() if place else None


@examples(
    {
        "A drill": {
            "name": "Derailment",
            "kind": "trauma",
            "place": "DuPont, WA",
            "estimate": {"total": 70},
            "drill": True,
        }
    }
)
class ActivationBody(PlaceBody):
    region = fields.short_text(help_text="By default, the token's own.", **OPTIONAL)
    name = fields.short_text(**OPTIONAL_TEXT)
    kind = fields.OneOf(Incident.Kind, help_text="By default `trauma`.", **OPTIONAL)
    estimate = EstimateBody(**OPTIONAL)
    description = fields.long_text(**OPTIONAL_TEXT)
    contaminated = serializers.BooleanField(**OPTIONAL)
    drill = serializers.BooleanField(**OPTIONAL)
    level = fields.count(99, help_text="By default it follows the estimate.", **OPTIONAL)
    control = fields.HospitalId(help_text="The hospital of the chain to ask first.", **OPTIONAL)
    call_back_at = fields.Moment(help_text="When control is reminded to call the scene back.")


class IncidentQuery(PageQuery):
    live = serializers.BooleanField(help_text="Leave out those that have ended.", **OPTIONAL)


class Incidents(Endpoint, route="incidents/"):
    @lists(shapes.IncidentSerializer, name="incidents_list", order="-id", query=IncidentQuery)
    def get(self, live: bool = False) -> Any:
        """The incidents that this token has a part in, newest first."""
        seen = access.incidents_seen_by(self.actor)
        return seen.live() if live else seen

    @changes(body=ActivationBody, answer=shapes.ActivatedSerializer, status=201)
    def post(self, **body: Any) -> Incident:
        """Activate an incident. From control it is `active`. From the scene it is `requested`, and
        the control chain is alarmed. The poll starts either way. With no position or `place`, it
        starts around the control site, and `located` is false."""
        region = Region.objects.by_slug(body.pop("region", self.actor.region_id))
        where = {
            name: body.pop(name) for name in ("latitude", "longitude", "place") if name in body
        }
        estimate = Estimate.of(**body.pop("estimate", {}))
        return actions.activate(
            self.actor, region=region, place=_place(region, **where), estimate=estimate, **body
        )


class OneIncident(Endpoint, route="incidents/<int:id>/"):
    @shows(shapes.IncidentSerializer)
    def get(self) -> Incident:
        """The incident's summary."""
        return self.reading()[0]


class Join(Endpoint, route="incidents/<int:id>/join/"):
    @changes(answer=shapes.IncidentSerializer)
    def post(self) -> Incident:
        """Take part in an open incident, in place of activating the same one again."""
        return actions.join(self.actor, self.incident())


class End(Endpoint, route="incidents/<int:id>/end/"):
    @changes(answer=shapes.IncidentSerializer)
    def post(self) -> Incident:
        """Stop new loads and polls. All else goes on until the last load is in."""
        return actions.end(self.actor, self.incident())


class Reopen(Endpoint, route="incidents/<int:id>/reopen/"):
    @changes(answer=shapes.IncidentSerializer)
    def post(self) -> Incident:
        """Take back the end. Everyone who was stood down is told, and asked again."""
        return actions.reopen_incident(self.actor, self.incident())


class MakeReal(Endpoint, route="incidents/<int:id>/make-real/"):
    @changes(answer=shapes.IncidentSerializer)
    def post(self) -> Incident:
        """Make real an incident that was begun as a drill. Everyone is told, and asked again."""
        return actions.make_real(self.actor, self.incident())


class DetailsBody(Body):
    name = fields.short_text(**OPTIONAL)
    kind = fields.OneOf(Incident.Kind, **OPTIONAL)
    description = fields.long_text(**OPTIONAL_TEXT)
    contaminated = serializers.BooleanField(**OPTIONAL)
    nurse = fields.short_text(**OPTIONAL_TEXT)
    physician = fields.short_text(**OPTIONAL_TEXT)
    channel = fields.short_text(help_text="The radio channel or talk group.", **OPTIONAL_TEXT)
    call_back_at = fields.Moment(allow_null=True)


class Details(Endpoint, route="incidents/<int:id>/details/"):
    @changes(body=DetailsBody, answer=shapes.IncidentSerializer)
    def post(self, **details: Any) -> Incident:
        """Change the given details, and leave the others."""
        return actions.change_details(self.actor, self.incident(), **details)


class Relocate(Endpoint, route="incidents/<int:id>/place/"):
    @changes(body=PlaceBody, answer=shapes.IncidentSerializer)
    def post(self, **where: Any) -> Incident:
        """Say where the scene is."""
        incident = self.incident()
        if place := _place(incident.region, **where):
            return actions.relocate(self.actor, incident, place=place)
        raise Refusal("Give a place, or a latitude and longitude.", field="place")


class Estimates(Endpoint, route="incidents/<int:id>/estimates/"):
    @changes(body=EstimateBody, answer=shapes.IncidentSerializer, status=201)
    def post(self, **counts: int) -> Incident:
        """Everyone so far, transported or not. A higher estimate widens the poll."""
        if not counts:
            raise Refusal("Give a total, or counts by color.", field="total")
        return actions.update_estimate(self.actor, self.incident(), estimate=Estimate.of(**counts))


class SceneCountBody(Body):
    red = fields.count(limits.ESTIMATE)
    yellow = fields.count(limits.ESTIMATE)
    green = fields.count(limits.ESTIMATE)


class SceneCounts(Endpoint, route="incidents/<int:id>/scene-counts/"):
    @changes(body=SceneCountBody, answer=shapes.IncidentSerializer, status=201)
    def post(self, **counts: int) -> Incident:
        """How many are still at the scene. That outranks the estimate less those who have gone."""
        return actions.count_at_scene(self.actor, self.incident(), counts=Counts(**counts))


class LevelBody(Body):
    level = fields.count(99, allow_null=True, help_text="Null lets it follow the estimate again.")


class Level(Endpoint, route="incidents/<int:id>/level/"):
    @changes(body=LevelBody, answer=shapes.IncidentSerializer)
    def post(self, level: int | None) -> Incident:
        """Declare the level."""
        return actions.declare_level(self.actor, self.incident(), level=level)


class ProgressBody(Body):
    text = fields.long_text(**OPTIONAL_TEXT)
    to_extract = fields.count(limits.ESTIMATE, **OPTIONAL)
    estimate = EstimateBody(**OPTIONAL)


class Progress(Endpoint, route="incidents/<int:id>/progress/"):
    @changes(body=ProgressBody, answer=shapes.IncidentSerializer, status=201)
    def post(self, estimate: dict[str, int] | None = None, **report: Any) -> Incident:
        """Give a progress report, which restarts the reminder."""
        counted = Estimate.of(**estimate) if estimate else None
        return actions.report_progress(self.actor, self.incident(), estimate=counted, **report)


class BenchmarkBody(Body):
    benchmark = fields.short_text(help_text="One of the incident's `benchmarks`.")


class Benchmarks(Endpoint, route="incidents/<int:id>/benchmarks/"):
    @changes(body=BenchmarkBody, answer=shapes.IncidentSerializer, status=201)
    def post(self, benchmark: str) -> Incident:
        """Say that a benchmark has been reached."""
        return actions.reach_benchmark(self.actor, self.incident(), benchmark=benchmark)


class WithdrawBenchmark(Endpoint, route="incidents/<int:id>/benchmarks/withdraw/"):
    @changes(body=BenchmarkBody, answer=shapes.IncidentSerializer)
    def post(self, benchmark: str) -> Incident:
        """Say that it has not been reached after all."""
        return actions.withdraw_benchmark(self.actor, self.incident(), benchmark=benchmark)


class Events(Endpoint, route="incidents/<int:id>/events/"):
    @lists(shapes.EventSerializer, name="incidents_events_list", order="seq")
    def get(self) -> Any:
        """The incident's record, for control and auditors."""
        return self.reading(access.REVIEWERS)[0].events.all()
