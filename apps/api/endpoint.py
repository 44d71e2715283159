"""What every route has in common: its caller, its schema, safe retries, and pages of a list."""

import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import serializers
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from apps.accounts.actors import Actor
from apps.accounts.models import Grant
from apps.api.throttle import PerToken
from apps.incidents import access
from apps.incidents.idempotency import once
from apps.incidents.models import Incident

Shape = type[serializers.BaseSerializer[Any]]
Handler = Callable[..., Any]

PAGE_SIZE = 500
IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    str,
    OpenApiParameter.HEADER,
    description="New for each request, and the same for its retries.",
)
REFUSALS = {
    "4XX": OpenApiResponse(
        {"type": "object", "example": {"unit": ["This field is required."]}},
        "Refused. The body names the field and the cause, or has a `detail`.",
    ),
    "503": OpenApiResponse(
        {"type": "object", "properties": {"detail": {"type": "string"}}},
        "The database cannot be reached. Retry with the same key.",
    ),
}

ROUTES: dict[str, type["Endpoint"]] = {}


class Endpoint(APIView):
    throttle_classes = [PerToken]
    metadata_class = None

    def __init_subclass__(cls, route: str = "") -> None:
        if route and ROUTES.setdefault(route, cls) is not cls:
            raise ImproperlyConfigured(f"{ROUTES[route].__name__} has the route {route} already.")

    @property
    def grant(self) -> Grant:
        assert isinstance(self.request.auth, Grant)
        return self.request.auth

    @property
    def actor(self) -> Actor:
        return self.grant.actor

    def incident(self) -> Incident:
        return access.incident_to_change(self.actor, self.kwargs["id"])

    def reading(
        self, parts: tuple[access.Part, ...] = access.READERS
    ) -> tuple[Incident, access.Part]:
        return access.incident_to_read(self.actor, self.kwargs["id"], parts)

    def show(self, shape: Shape, value: Any, *, many: bool = False) -> Any:
        show = _built(shape, self.actor).to_representation  # type: ignore[arg-type]
        return [show(each) for each in value] if many else show(value)


class PageQuery(serializers.Serializer[Any]):
    after = serializers.IntegerField(
        min_value=0,
        required=False,
        help_text="The last `seq` that you have, or else the last `id`.",
    )
    limit = serializers.IntegerField(min_value=1, max_value=PAGE_SIZE, default=PAGE_SIZE)


def shows(shape: Shape) -> Callable[[Handler], Handler]:
    """For a GET whose method returns one thing."""

    def decorate(method: Handler) -> Handler:
        @extend_schema(responses={"200": shape, **REFUSALS}, description=method.__doc__)
        def get(self: Endpoint, request: Request, **kwargs: Any) -> Response:
            return Response(self.show(shape, method(self)))

        return get

    return decorate


def lists(
    shape: Shape, *, name: str, order: str = "id", query: type[PageQuery] = PageQuery
) -> Callable[[Handler], Handler]:
    """For a GET whose method returns a queryset. Other query parameters are passed to it."""
    key = order.removeprefix("-")

    def decorate(method: Handler) -> Handler:
        @extend_schema(
            operation_id=name,
            parameters=[query],
            responses={"200": page_of(shape), **REFUSALS},
            description=method.__doc__,
        )
        def get(self: Endpoint, request: Request, **kwargs: Any) -> Response:
            filters = _valid(query, request.query_params.dict())
            after, limit = filters.pop("after", None), filters.pop("limit")
            rows: QuerySet[Any] = method(self, **filters).order_by(order)
            if after is not None:
                rows = rows.filter(**{f"{key}__{'gt' if key == order else 'lt'}": after})
            page = list(rows[: limit + 1])
            more = len(page) > limit and replace_query_param(
                request.build_absolute_uri(), "after", getattr(page[limit - 1], key)
            )
            results = self.show(shape, page[:limit], many=True)
            return Response({"results": results, "next": more or None})

        return get

    return decorate


def changes(
    *, body: Shape | None = None, answer: Shape, status: int = 200, secret: bool = False
) -> Callable[[Handler], Handler]:
    """For a POST. Its method gets the body's fields, and returns what was changed.

    A `secret` answer is kept for retries under the caller's token, which is not stored.
    """

    def decorate(method: Handler) -> Handler:
        @extend_schema(
            request=body,
            parameters=[IDEMPOTENCY_KEY],
            responses={str(status): answer, **REFUSALS},
            description=method.__doc__,
        )
        def post(self: Endpoint, request: Request, **kwargs: Any) -> HttpResponse:
            given = request.data if body else {}

            def work() -> tuple[str, int | None]:
                result = method(self, **(_valid(body, given) if body else {}))
                shown = JSONRenderer().render(self.show(answer, result)).decode()
                return shown, _incident_of(result, otherwise=self.kwargs.get("id"))

            reply = once(
                caller=self.grant.pk,
                key=request.headers.get("Idempotency-Key", ""),
                request=f"{request.path} {json.dumps(given, sort_keys=True)}",
                work=work,
                seal=request.headers.get("Authorization", "") if secret else "",
            )
            return HttpResponse(reply, status=status, content_type="application/json")

        return post

    return decorate


_PAGES: dict[Shape, Shape] = {}


def page_of(shape: Shape) -> Shape:
    """A list of that shape. It is always the same class, so that the schema names it once."""
    fields = {
        "results": shape(many=True),
        "next": serializers.URLField(allow_null=True, default=None),
    }
    name = f"{shape.__name__.removesuffix('Serializer')}Page"
    return _PAGES.setdefault(shape, type(name, (serializers.Serializer,), fields))


@lru_cache(maxsize=256)
def _built(shape: Shape, actor: Actor | None = None) -> serializers.BaseSerializer[Any]:
    """Building a serializer's fields costs more than using them. Given no data, it has no state."""
    return shape(context={"actor": actor})


def _valid(shape: Shape, data: Any) -> dict[str, Any]:
    if data is None:
        raise serializers.ValidationError({"non_field_errors": ["No data provided."]})
    return dict(_built(shape).run_validation(data))  # type: ignore[arg-type]


def _incident_of(result: object, *, otherwise: int | None) -> int | None:
    if isinstance(result, Incident):
        return result.pk
    incident = result.get("incident", otherwise) if isinstance(result, dict) else otherwise
    incident = getattr(result, "incident", incident)
    return incident.pk if isinstance(incident, Incident) else incident
