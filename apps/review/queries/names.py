"""Hospitals' names as an incident had them, without reading its whole record."""

from apps.incidents.models import Incident
from apps.regions.models import Hospital
from apps.review.history.record import NAMING, names_in, read


class Names:
    def __init__(self, incident: Incident) -> None:
        self._had = names_in(read(incident.events.filter(kind__in=[each.kind for each in NAMING])))

    def of(self, hospital: Hospital | None) -> str:
        """One that the record does not name has today's name."""
        return self._had.get(hospital.pk, hospital.name) if hospital else ""
