"""Public lists call some children's, long-term and surgical hospitals general ones."""

import re

from apps.allocation.sheet import Doubt
from apps.regions.lists.kinds import CHILDREN, SPECIALTY_NAME
from apps.regions.models import Hospital

ADULTS_TOO = re.compile(r"women|adult|and child")
ELECTIVE = re.compile(r"specialty|surgery|surgical|\bspine\b")


def doubt_about(hospital: Hospital) -> Doubt | None:
    if hospital.confirmed_at or hospital.children_only:
        return None
    name = hospital.name.casefold()
    if CHILDREN.search(name) and not ADULTS_TOO.search(name):
        return Doubt.FOR_CHILDREN
    is_narrow = SPECIALTY_NAME.search(name) or ELECTIVE.search(name)
    return Doubt.NO_EMERGENCY if is_narrow and not hospital.trauma_level else None
