"""Working out an incident's candidates. Everything else reads what is stored here."""

from dataclasses import asdict

from apps.core.geography import Position
from apps.incidents.change import Change
from apps.incidents.models import Candidate, Incident
from apps.incidents.queries.ways import Way, list_mark, ways_from, ways_of
from apps.regions.models import Hospital
from apps.roads.actions import surveys
from apps.roads.queries.minutes import refined, routes_from


def locate(change: Change) -> None:
    """Call it when the scene is placed, and when the list changes. Routes follow by themselves."""
    incident, mark = change.incident, list_mark()
    surveys.ask_from(incident.pk, incident.position)
    store_candidates(change)
    incident.list_mark = mark
    change.recount()


def store_candidates(change: Change) -> bool:
    """Return whether any has changed."""
    incident = change.incident
    ways = _best_ways(incident, None)
    if incident.list_mark and ways == ways_of(incident):
        return False
    incident.candidates.all().delete()
    Candidate.objects.bulk_create(
        Candidate(incident=incident, hospital_id=pk, miles=way.miles, **asdict(way.minutes))
        for pk, way in ways.items()
    )
    return True


def minutes_from(incident: Incident, origin: Hospital) -> dict[str, Way]:
    """The ways that a transfer from this hospital could take."""
    return _best_ways(incident, origin)


def ends_of(ways: dict[str, Way]) -> dict[str, Position]:
    rows = Hospital.objects.filter(pk__in=ways).values_list("pk", "latitude", "longitude")
    return {pk: Position(north, east) for pk, north, east in rows}


def _best_ways(incident: Incident, origin: Hospital | None) -> dict[str, Way]:
    start = (origin or incident).position
    ways = ways_from(incident, start)
    ends = ends_of(ways)
    best = refined(
        {pk: ways[pk].minutes for pk in ends},
        start=start,
        ends=ends,
        routes=routes_from(incident.pk, origin.pk if origin else None),
        region_id=incident.region_id,
        travel=incident.plan.travel,
    )
    return {pk: Way(ways[pk].miles, minutes) for pk, minutes in best.items()}
