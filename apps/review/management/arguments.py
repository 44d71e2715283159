from apps.core.refusals import NotFound
from apps.incidents.models import Incident


def incident_numbered(number: int) -> Incident:
    if incident := Incident.objects.filter(pk=number).first():
        return incident
    raise NotFound(f"There is no incident {number}.")
