"""The hospitals whose minutes by ground hide a crossing."""

from django.db.models import Q

from apps.incidents.models import Incident
from apps.incidents.queries.ways import corrected


def crossings(incident: Incident) -> dict[str, str]:
    """For each, what someone who is about to quote its ETA should know."""
    said = {}
    for each in incident.candidates.filter(Q(over_water=True) | Q(ferry=True)):
        minutes = corrected(incident, each.hospital_id, each.minutes)
        if minutes.over_water:
            said[each.hospital_id] = "Over water: the road may be much longer."
        elif minutes.ferry:
            said[each.hospital_id] = "By ferry."
    return said
