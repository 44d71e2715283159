"""Who sees what of a review."""

from django.db.models import Q

from apps.accounts.actors import Actor, Role
from apps.core.refusals import Forbidden
from apps.incidents import access
from apps.incidents.access import Part
from apps.incidents.models import Incident
from apps.incidents.models.incident import IncidentQuerySet
from apps.regions.models import ControlSite

SENDS_FINDINGS = (Part.AUDITOR, Part.CONTROL)


def listed_for(actor: Actor) -> IncidentQuerySet:
    """The scene loses sight of an incident at its end, but still owes it a critique."""
    if actor.role is Role.SCENE:
        ours = Incident.objects.filter(region=actor.region_id)
        return ours.filter(pk=actor.only_incident) if actor.only_incident else ours
    return access.incidents_seen_by(actor)


def reviewed_by(actor: Actor) -> IncidentQuerySet:
    """The incidents in which the actor's part is one of `REVIEWERS`."""
    if actor.role is Role.AUDITOR:
        return Incident.objects.filter(region=actor.region_id)
    if actor.role is Role.CONTROL:
        chains = ControlSite.objects.filter(hospital=actor.hospital_id or "").values("region")
        return Incident.objects.filter(Q(region__in=chains) | Q(control=actor.hospital_id))
    return Incident.objects.none()


def incident_for(actor: Actor, incident_id: int, parts: tuple[Part, ...]) -> tuple[Incident, Part]:
    incident = access.incident_to_change(actor, incident_id)
    part = access.require(actor, incident, access.READERS)
    if part not in parts:
        raise Forbidden("This is for the EMS agency and the control chain.")
    return incident, part
