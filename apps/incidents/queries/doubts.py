"""Public lists call some children's, long-term and surgical hospitals general ones."""

import re
from typing import NamedTuple

from apps.allocation.sheet import Doubt
from apps.regions.lists.kinds import CHILDREN, SPECIALTY_NAME
from apps.regions.models import Hospital

ADULTS_TOO = re.compile(r"women|adult|and child")
ELECTIVE = re.compile(r"specialty|surgery|surgical|\bspine\b|shriner|scottish rite hospital")


class Reading(NamedTuple):
    trauma_level: int | None
    children_only: bool
    doubt: Doubt | None = None


def read(hospital: Hospital) -> Reading:
    """What an incident takes it for: what its list says, unless its name says otherwise."""
    level, name = hospital.trauma_level, hospital.name.casefold()
    if hospital.children_only:
        level = level or hospital.child_trauma_level
    listed = Reading(level, hospital.children_only)
    if hospital.confirmed_at:
        return listed
    if not hospital.children_only and CHILDREN.search(name) and not ADULTS_TOO.search(name):
        if hospital.child_trauma_level and not level:  # Its name and its designation agree.
            return Reading(hospital.child_trauma_level, children_only=True)
        return listed._replace(doubt=Doubt.FOR_CHILDREN)
    if level:
        return listed
    if SPECIALTY_NAME.search(name) or ELECTIVE.search(name):
        return listed._replace(doubt=Doubt.NO_EMERGENCY)
    return listed._replace(doubt=Doubt.SMALL if hospital.very_small else None)
