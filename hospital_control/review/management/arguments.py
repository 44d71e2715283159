from hospital_control.core.refusals import NotFound
from hospital_control.incidents.models import Incident


def incident_numbered(number: int) -> Incident:
    if incident := Incident.objects.filter(pk=number).first():
        return incident
    raise NotFound(f"There is no incident {number}.")
