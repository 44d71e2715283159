"""What hospitals may still expect when an incident ends: it is seldom their only one."""

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from django.db.models import Q

from apps.incidents.models import Incident, Load, SheetEntry


class Outlook(NamedTuple):
    loads: int  # On their way, from any incident.
    is_needed: bool  # Another live incident counts on it.
    contaminated: int = 0  # Of those loads.


def outlooks(incident: Incident, hospitals: Collection[str]) -> dict[str, Outlook]:
    """A drill and a real incident never speak for each other."""
    alike = Q(incident=incident) if incident.drill else Q(incident__drill=False)
    loads = Load.objects.under_way().filter(alike, destination__in=hospitals)
    coming = Counter(loads.values_list("destination", flat=True))
    dirty = loads.filter(incident__contaminated=True, patients__deconned=False).distinct()
    to_decon = Counter(there for _, there in dirty.values_list("pk", "destination"))
    entries = SheetEntry.objects.filter(alike, incident__ended_at=None, hospital__in=hospitals)
    needed = set(entries.exclude(incident=incident).values_list("hospital", flat=True))
    return {each: Outlook(coming[each], each in needed, to_decon[each]) for each in hospitals}
