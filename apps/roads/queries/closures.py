"""Which routes a closure has turned aside."""

from collections.abc import Mapping, Sequence

from apps.core.geography import MILES_PER_DEGREE
from apps.roads.models import Closure, Route, Survey
from apps.roads.router.asking import Drive

NEAR_DEGREES = 0.3 / MILES_PER_DEGREE  # A click may be some way from the road that it closes.


def newly_crossed(
    survey: Survey, drives: Mapping[str, Drive | None], closures: Sequence[Closure]
) -> dict[str, Closure]:
    """For each hospital whose stored route these drives replace, the closure that it ran into."""
    crossed = {}
    for route in survey.routes.filter(hospital__in=drives):
        drive = drives[route.hospital_id]
        is_same = drive is not None and list(map(list, drive.line)) == route.line
        since = [each for each in closures if each.pk > route.last_closure]
        if route.line and not is_same and (closure := _nearest(route, since)):
            crossed[route.hospital_id] = closure
    return crossed


def _nearest(route: Route, closures: list[Closure]) -> Closure | None:
    import shapely  # Too slow for the start-up path.

    line = shapely.LineString(route.line)
    gaps = {each: line.distance(shapely.Point(each.latitude, each.longitude)) for each in closures}
    return min(
        (each for each in gaps if gaps[each] < NEAR_DEGREES), key=gaps.__getitem__, default=None
    )
