"""A region's extract and its areas, each change with its line in the history."""

from django.db import transaction

from apps.accounts.history import record
from apps.accounts.models import Grant
from apps.regions.places import find_place
from apps.roads.actions import areas, extracts
from apps.roads.models import Area


def upload_piece(admin: Grant, *, name: str, size: int, offset: int, piece: bytes) -> None:
    extracts.receive_piece(admin.region, name=name, size=size, offset=offset, piece=piece)
    if offset + len(piece) == size:
        record(admin.region, admin.name, f"Uploaded the road extract {name}.")


@transaction.atomic
def add_area(
    admin: Grant,
    *,
    name: str,
    place: str,
    miles: float | None,
    extra_minutes: int | None,
    ferry: bool,
) -> Area:
    area = areas.add_area(
        admin.region,
        name=name,
        position=find_place(place, admin.region).position,
        miles=miles,
        extra_minutes=extra_minutes,
        ferry=ferry,
    )
    record(admin.region, admin.name, f"Added the area {area}. {area.in_words}")
    return area


@transaction.atomic
def remove_area(admin: Grant, area: Area) -> None:
    record(admin.region, admin.name, f"Removed the area {area}.")
    areas.remove_area(area)
