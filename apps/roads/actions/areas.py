"""Corrections that a region saves ahead of time. Live incidents take them up too."""

from django.db import transaction

from apps.core.geography import Position
from apps.core.refusals import Refusal
from apps.regions.models import Region
from apps.roads.models import Area, Survey


@transaction.atomic
def add_area(
    region: Region,
    *,
    name: str,
    position: Position,
    miles: float | None = None,
    extra_minutes: int | None,
    ferry: bool = False,
) -> Area:
    """With no `miles` it is the whole island. With no `extra_minutes`, no road leads out."""
    from apps.roads import water  # Too slow for the start-up path.

    if region.areas.filter(name__iexact=name).exists():
        raise Refusal(f"There is an area named {name} already.", field="name")
    if miles is None and water.island_at(position) is None:
        raise Refusal("The map has no island there. Say how many miles around it.", field="miles")
    Survey.objects.ask_again()
    return region.areas.create(
        name=name,
        latitude=position.latitude,
        longitude=position.longitude,
        miles=miles,
        extra_minutes=extra_minutes,
        ferry=ferry and extra_minutes is not None,
    )


@transaction.atomic
def remove_area(area: Area) -> None:
    area.delete()
    Survey.objects.ask_again()
