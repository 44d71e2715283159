"""Closing a road or a bridge to an incident's ambulances, and opening it again."""

from apps.core.geography import Position
from apps.core.refusals import Conflict, Refusal
from apps.incidents import access, events
from apps.incidents.change import Change, action
from apps.notifications.models import Kind
from apps.roads.models import Closure, Extract, Survey
from apps.roads.queries.streets import road_name_at

MOST_CLOSURES = 50
SAME_SPOT_MILES = 0.005


@action(by=access.CONTROL)
def close_road(change: Change, *, position: Position) -> Closure:
    """The nearest road closes at that spot, both ways. The new minutes follow within seconds."""
    incident = change.incident
    closed = Closure.objects.filter(incident=incident.pk)
    if same := [each for each in closed if each.position.miles_to(position) < SAME_SPOT_MILES]:
        return same[0]
    if len(closed) >= MOST_CLOSURES:
        raise Refusal(f"{MOST_CLOSURES} roads are closed already. Correct the minutes instead.")
    name, extract = (
        road_name_at(position, incident.region_id),
        Extract.objects.used_by(incident.region_id),
    )
    if name is None and extract and extract.box.holds(position):
        raise Refusal("There is no road at that spot. Zoom in, and point to the road itself.")
    closure = closed.create(
        incident=incident.pk,
        latitude=position.latitude,
        longitude=position.longitude,
        name=(name or f"The road at {position.latitude:.4f}, {position.longitude:.4f}")[:300],
        is_mapped=name is not None,
    )
    _announce(change, closure, is_closed=True)
    return closure


@action(by=access.CONTROL)
def reopen_road(change: Change, *, closure_id: int) -> Closure:
    closure = Closure.objects.filter(incident=change.incident.pk, pk=closure_id).first()
    if closure is None:
        raise Conflict("That road is not closed. It may have been opened again already.")
    Closure.objects.filter(pk=closure.pk).delete()
    _announce(change, closure, is_closed=False)
    return closure


def _announce(change: Change, closure: Closure, *, is_closed: bool) -> None:
    change.record(
        events.RoadChanged(
            road=closure.name,
            latitude=closure.latitude,
            longitude=closure.longitude,
            closed=is_closed,
        )
    )
    change.tell.scene(Kind.MESSAGE, f"{closure} is {'closed' if is_closed else 'open again'}.")
    Survey.objects.filter(incident=change.incident.pk).ask_again()
