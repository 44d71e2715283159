"""Working out an incident's candidates. Everything else reads what is stored here."""

from dataclasses import asdict

from apps.incidents.change import Change
from apps.incidents.models import Candidate, Incident
from apps.incidents.queries.ways import Way, list_mark, ways_from, ways_of
from apps.regions.models import Hospital


def locate(change: Change) -> None:
    """Call it when the scene is placed, and when the list or the roads change."""
    incident = change.incident
    mark, ways = list_mark(), ways_from(incident, incident.position)
    if not incident.list_mark or ways != ways_of(incident):
        incident.candidates.all().delete()
        Candidate.objects.bulk_create(
            Candidate(incident=incident, hospital_id=pk, miles=way.miles, **asdict(way.minutes))
            for pk, way in ways.items()
        )
    incident.list_mark = mark
    change.recount()


def minutes_from(incident: Incident, origin: Hospital) -> dict[str, Way]:
    """The ways that a transfer from this hospital could take."""
    return ways_from(incident, origin.position)
