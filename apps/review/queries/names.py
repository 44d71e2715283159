"""Hospitals' names as an incident had them, without reading its whole record."""

from apps.incidents import events
from apps.incidents.models import Incident
from apps.regions.models import Hospital
from apps.review.history.record import read


class Names:
    def __init__(self, incident: Incident) -> None:
        self._polled = {
            row.id: row.name
            for entry in read(incident.events.filter(kind=events.Polled.kind))
            if isinstance(entry.happening, events.Polled)
            for row in entry.happening.rows
        }

    def of(self, hospital: Hospital | None) -> str:
        """One that was never on the sheet has today's name."""
        return self._polled.get(hospital.pk, hospital.name) if hospital else ""
