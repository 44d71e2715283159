"""Incidents that may be the one that someone is about to activate."""

from apps.core.geography import Position
from apps.incidents.models import Incident

SAME_PLACE_MILES = 5


def open_near(position: Position, *, drill: bool) -> list[Incident]:
    """Nearest first. A drill is never offered for a real incident, nor the other way around."""
    live = Incident.objects.live().filter(drill=drill).select_related("control")
    near = [each for each in live if position.miles_to(each.position) <= SAME_PLACE_MILES]
    return sorted(near, key=lambda each: position.miles_to(each.position))
