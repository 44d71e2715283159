"""What the region's extract says of a place. With no extract, or a damaged one, it says nothing."""

import logging
import sqlite3
from collections.abc import Callable
from typing import TypeVar

from apps.core.geography import Position
from apps.regions.models import Region
from apps.regions.places import Found
from apps.roads.models import Extract
from apps.roads.streets import store
from apps.roads.streets.search import Search

logger = logging.getLogger(__name__)

T = TypeVar("T")


def find_streets(text: str, near: Position, region: Region) -> list[Found]:
    return _ask(region.pk, lambda streets: Search(streets, near).find(text)) or []


def road_name_at(position: Position, region_id: str) -> str | None:
    """None where no road is known. Blank for a road that has no name."""
    from apps.roads.streets.nearest import road_at  # Too slow for the start-up path.

    road = _ask(region_id, lambda streets: road_at(streets, position))
    return road.name if road else None


def _ask(region_id: str, question: Callable[[sqlite3.Connection], T]) -> T | None:
    if extract := Extract.objects.used_by(region_id):
        try:
            with store.opened(extract.folder) as streets:
                return question(streets)
        except sqlite3.Error as error:
            logger.error("The streets of %s cannot be read: %s", extract, error)
    return None
