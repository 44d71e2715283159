"""A split bus is a load for each stop, but one vehicle: each stop waits for the one before it."""

from django.db.models import Q, QuerySet

from apps.allocation.splitting import Legs
from apps.core.baked import baked
from apps.core.care import Mode
from apps.incidents.models import Incident, Load
from apps.incidents.queries.ways import between_hospitals

MINUTES_AT_A_STOP = 5


def other_stops(load: Load) -> list[Load]:
    """In their order, without those that were canceled."""
    first = load.bus_id or load.pk
    stops = Load.objects.filter(Q(pk=first) | Q(bus=first), incident=load.incident_id)
    return list(stops.exclude(pk=load.pk).exclude(status=Load.Status.CANCELED).order_by("pk"))


def is_split(load: Load) -> bool:
    """Then a further stop would come after all its others, however late that is."""
    return load.mode == Mode.BUS and bool(load.bus_id or (load.pk and other_stops(load)))


def stops_ahead(load: Load) -> list[Load]:
    """The bus's other stops that it has yet to reach."""
    return [each for each in other_stops(load) if each.is_open]


def minutes_to(incident: Incident, load: Load, *, direct: int) -> int:
    """By way of the stop before it, if it has one. `direct` is from where it starts."""
    stops = other_stops(load) if load.bus_id else []
    before = [each for each in stops if load.pk is None or each.pk < load.pk]
    if not (before and (earlier := before[-1]).destination and load.destination):
        return direct
    wait = earlier.eta_minutes or 0
    if load.departed_at and (there_at := earlier.arrived_at or earlier.due_at):
        wait = round((there_at - load.timed_from).total_seconds() / 60)
    return max(0, wait) + legs_in(incident)(earlier.destination.pk, load.destination.pk)


def legs_in(incident: Incident) -> Legs:
    between = between_hospitals(incident)

    def minutes(here: str, there: str) -> int:
        way = between(here, there)
        return MINUTES_AT_A_STOP + (way.ground or way.air)

    return minutes


@baked
def later_stops(incident: int) -> QuerySet[Load]:
    """Those whose minutes follow another stop's."""
    later = Load.objects.under_way().filter(incident=incident, bus__isnull=False, own_minutes=False)
    return later.order_by("pk")
