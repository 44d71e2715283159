"""A map's ground, names, routes and closures. Whoever shows it adds the markers."""

import logging
import sqlite3
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.db.models import QuerySet
from django.utils.functional import cached_property

from apps.core.baked import baked
from apps.core.geography import Position
from apps.roads.maps.frame import Frame, Point
from apps.roads.maps.layers import LAYERS, Source
from apps.roads.maps.lettering import Label, fitted
from apps.roads.models import Closure, Extract, Route

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class BaseMap:
    frame: Frame
    extract: Extract | None
    markers: Sequence[Point] = ()  # Names keep clear of them.
    own_labels: Sequence[Label] = ()
    closures: Sequence[tuple[Point, Closure]] = ()
    lines: dict[str, list[Point]] = field(default_factory=dict)  # By road, to each hospital.

    layers = LAYERS

    @cached_property
    def paths(self) -> dict[str, str]:
        from apps.roads.maps.ground import paths  # Too slow for the start-up path.

        try:
            return paths(self.frame, self._source)
        except sqlite3.Error as error:
            logger.error("The streets of %s cannot be read: %s", self.extract, error)
            return paths(self.frame, None)

    @cached_property
    def labels(self) -> list[Label]:
        from apps.roads.maps.names import names

        try:
            found = names(self.frame, self._source)
        except sqlite3.Error:
            found = names(self.frame, None)
        return fitted(self.frame, [*self.own_labels, *found], markers=self.markers)

    @cached_property
    def query(self) -> str:
        """It names all that the ground depends on, so that a browser may keep it."""
        frame = self.frame
        return urlencode(
            {
                "latitude": frame.center.latitude,
                "longitude": frame.center.longitude,
                "miles": frame.miles,
                "width": frame.width,
                "height": frame.height,
                "edition": f"{settings.VERSION} {self.extract.pk if self.extract else ''}",
            }
        )

    @property
    def _source(self) -> Source | None:
        return Source(self.extract.folder, self.extract.box) if self.extract else None


def base_map(
    frame: Frame,
    *,
    region_id: str,
    markers: Sequence[Point] = (),
    labels: Sequence[Label] = (),
    incident: int | None = None,
    routes_to: Collection[str] = (),
) -> BaseMap:
    extract = Extract.objects.used_by(region_id)
    closures = _closures(incident) if incident else []
    lines = _lines(incident, list(routes_to)) if extract and incident else []
    return BaseMap(
        frame,
        extract,
        markers,
        labels,
        [(frame.point(closure.position), closure) for closure in closures],
        {pk: _drawn(frame, line) for pk, line in lines if line},
    )


@baked
def _closures(incident: int) -> QuerySet[Closure]:
    return Closure.objects.filter(incident=incident)


@baked
def _lines(incident: int, hospitals: list[str]) -> QuerySet[Route, Any]:
    routes = Route.objects.filter(survey__incident=incident, survey__origin=None)
    return routes.filter(hospital__in=hospitals).values_list("hospital", "line")


def _drawn(frame: Frame, line: Iterable[tuple[float, float]]) -> list[Point]:
    points = (frame.point(Position(*each)) for each in line)
    return [next(same) for _, same in groupby(points, key=str)]
