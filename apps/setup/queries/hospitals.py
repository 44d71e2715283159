"""What helps a person check a hospital or a landmark."""

from collections.abc import Iterator, Sequence

from django.db.models import Q

from apps.accounts.models import Grant
from apps.allocation.sheet import Doubt
from apps.core.care import LEVEL_NAMES
from apps.core.geography import Position
from apps.incidents.queries.doubts import read
from apps.regions.lists.kinds import CHILDREN
from apps.regions.lists.names import name_key
from apps.regions.models import Hospital
from apps.setup.ownership import out_of_reach

NEIGHBOR_MILES = 20


def neighbors(admin: Grant) -> list[Hospital]:
    """Those near her own that no region looks after, the nearest first."""
    own = list(admin.region.hospitals.all())
    if not own:
        return []
    center = own[0].position
    reach = max(center.miles_to(each.position) for each in own) + NEIGHBOR_MILES
    around = Hospital.objects.around(center, miles=reach).exclude(regions=admin.region)
    # One that she has marked as not receiving stays in view, so that a slip can be undone.
    relevant = around.filter(Q(receives=True) | Q(confirmed_at__isnull=False))
    miles = {
        other: min(other.position.miles_to(each.position) for each in own)
        for other in relevant.exclude(pk__in=out_of_reach(admin)).order_by("pk")
    }
    return sorted((each for each in miles if miles[each] <= NEIGHBOR_MILES), key=miles.__getitem__)


def nearest(position: Position, hospitals: Sequence[Hospital]) -> str:
    """With no map, this is how a slip in the coordinates shows."""
    found = min(hospitals, key=lambda each: position.miles_to(each.position), default=None)
    return f"{position.miles_to(found.position):.1f} miles from {found}" if found else ""


def doubts(hospital: Hospital, among: Sequence[Hospital]) -> Iterator[str]:
    """What a public list most often has wrong, until a person has confirmed the hospital."""
    if hospital.confirmed_at or not hospital.receives:
        return
    if code := hospital.unread_code:
        taken = LEVEL_NAMES[level] if (level := hospital.presumed_level) else "none"
        yield f"Which trauma level is the state's {code}? Until you say, it counts as {taken}."
    name = hospital.name.casefold()
    reading = read(hospital)
    if hospital.trauma_level and not reading.trauma_level:
        yield "Is its trauma level right? It has very few beds, so it counts as none until you say."
    if reading.doubt in {Doubt.NO_EMERGENCY, Doubt.FOR_WOMEN}:  # As an incident sees it.
        yield "Does it have an emergency department?"
    if CHILDREN.search(name) and not hospital.children_only:
        yield "Does it take only children?"
    if hospital.children_only and not CHILDREN.search(name):
        yield "Does it really take no adults? Its name does not say so."
    key = name_key(name)
    if hospital.second_listing or any(
        each != hospital and each.receives and name_key(each.name) == key for each in among
    ):
        yield "Listed twice? Only one should receive."
