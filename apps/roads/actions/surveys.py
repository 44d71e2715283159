"""Asking for routes, and keeping the answers. Whoever works them out holds no lock meanwhile."""

from collections.abc import Mapping, Sequence
from datetime import timedelta

from django.db.models import F

from apps.core import clock
from apps.core.geography import Position
from apps.roads.models import Closure, Extract, Route, Survey
from apps.roads.router.asking import LONGEST_SECONDS, Drive

LEASE = timedelta(seconds=LONGEST_SECONDS + 15)
LONGEST_PAUSE_SECONDS = 120


def ask_from(incident: int, position: Position, *, origin_id: str | None = None) -> None:
    """Routes from anywhere else are dropped, and any that are lacking will be worked out."""
    where = {"latitude": position.latitude, "longitude": position.longitude}
    survey, _ = Survey.objects.get_or_create(incident=incident, origin_id=origin_id, defaults=where)
    this, now = Survey.objects.filter(pk=survey.pk), clock.now()
    due_at = now if Extract.objects.built().exists() else None
    if survey.position != position:
        survey.routes.all().delete()
        this.update(asked=F("asked") + 1, due_at=due_at, failures=0, **where)
    elif due_at:
        this.filter(due_at=None).update(due_at=due_at)


def claim(survey: Survey) -> bool:
    """If this process dies, another takes the survey up when the lease runs out."""
    unchanged = Survey.objects.filter(pk=survey.pk, asked=survey.asked, due_at=survey.due_at)
    return bool(unchanged.update(due_at=clock.now() + LEASE))


def lacking(survey: Survey, ends: Mapping[str, Position]) -> dict[str, Position]:
    """Those that have no answer to the survey's latest asking, in the order given."""
    routes = survey.routes.filter(asked=survey.asked).defer("line")
    answered = {route.hospital_id: route.position for route in routes}
    return {pk: end for pk, end in ends.items() if answered.get(pk) != end}


def keep(
    survey: Survey,
    asked: Mapping[str, Position],
    drives: Mapping[str, Drive],
    closures: Sequence[Closure],
) -> None:
    survey.routes.filter(hospital__in=asked).delete()
    Route.objects.bulk_create(
        Route(
            survey=survey,
            hospital_id=pk,
            latitude=end.latitude,
            longitude=end.longitude,
            asked=survey.asked,
            last_closure=max((each.pk for each in closures), default=0),
            is_known=pk in drives,
            **vars(drives.get(pk, Drive(seconds=None))),
        )
        for pk, end in asked.items()
    )


def release(survey: Survey, *, is_done: bool) -> None:
    same = Survey.objects.filter(pk=survey.pk, asked=survey.asked)
    same.update(due_at=None if is_done else clock.now(), failures=0)


def put_off(survey: Survey) -> None:
    pause = timedelta(seconds=min(LONGEST_PAUSE_SECONDS, 2 ** min(survey.failures + 1, 10)))
    same = Survey.objects.filter(pk=survey.pk, asked=survey.asked)
    same.update(due_at=clock.now() + pause, failures=min(survey.failures + 1, 1_000))
