"""What helps a person check a hospital or a landmark."""

from collections.abc import Iterator, Sequence

from hospital_control.core.geography import Position
from hospital_control.regions.lists.entries import CHILDREN, SPECIALTY_NAME
from hospital_control.regions.lists.names import name_key
from hospital_control.regions.models import Hospital


def nearest(position: Position, hospitals: Sequence[Hospital]) -> str:
    """With no map, this is how a slip in the coordinates shows."""
    found = min(hospitals, key=lambda each: position.miles_to(each.position), default=None)
    return f"{position.miles_to(found.position):.1f} miles from {found}" if found else ""


def doubts(hospital: Hospital, among: Sequence[Hospital]) -> Iterator[str]:
    """What a public list most often has wrong, until a person has confirmed the hospital."""
    if hospital.approximate:
        yield "Its position is approximate."
    if hospital.confirmed_at or not hospital.receives:
        return
    name = hospital.name.casefold()
    if SPECIALTY_NAME.search(name):
        yield "Does it have an emergency department?"
    if CHILDREN.search(name) and not hospital.children_only:
        yield "Does it take only children?"
    key = name_key(name)
    if any(each != hospital and each.receives and name_key(each.name) == key for each in among):
        yield "Listed twice? Only one should receive."
