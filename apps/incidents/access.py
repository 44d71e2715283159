"""Who may see and do what. Both doors ask here, and so does every action."""

from enum import Enum

from django.db.models import Q

from apps.accounts.actors import SYSTEM, Actor, Role
from apps.core.refusals import Forbidden, NotFound
from apps.incidents.models import Incident, Load, Patient, SheetEntry
from apps.incidents.models.incident import IncidentQuerySet
from apps.incidents.models.load import LoadQuerySet, PatientQuerySet
from apps.regions.models import ControlSite, Region


class Part(Enum):
    """The part that an actor plays in one incident. Access follows it, not county lines."""

    CONTROL = "the hospital that holds control"
    CHAIN = "a hospital of the control chain"
    SCENE = "the scene"
    RECEIVER = "a hospital on the sheet"
    NEIGHBOR = "a hospital of the region"  # Not polled, so it sees nothing until it answers.
    AUDITOR = "an auditor"
    SYSTEM = "the system"
    OUTSIDER = "anyone"


CONTROL = (Part.CONTROL,)
CHAIN = (Part.CONTROL, Part.CHAIN)
COMMAND = (Part.CONTROL, Part.SCENE)
HOSPITALS = (Part.CONTROL, Part.CHAIN, Part.RECEIVER, Part.NEIGHBOR)
PARTICIPANTS = (Part.CONTROL, Part.CHAIN, Part.SCENE, Part.RECEIVER)
REVIEWERS = (Part.CONTROL, Part.CHAIN, Part.AUDITOR)
READERS = (*PARTICIPANTS, Part.AUDITOR)


def part_of(actor: Actor, incident: Incident) -> Part:
    is_home = actor.region_id == incident.region_id
    if actor == SYSTEM:
        return Part.SYSTEM
    if actor.role is Role.AUDITOR and is_home:
        return Part.AUDITOR
    if actor.role is Role.SCENE and is_home and actor.only_incident in {None, incident.pk}:
        return Part.SCENE
    if actor.hospital_id is None:
        return Part.OUTSIDER
    if actor.role is Role.CONTROL and actor.hospital_id == incident.control_id:
        return Part.CONTROL
    if is_in_chain(actor, incident.region_id):
        return Part.CHAIN
    if incident.entries.filter(hospital=actor.hospital_id).exists():
        return Part.RECEIVER
    if is_home or incident.region.hospitals.filter(pk=actor.hospital_id).exists():
        return Part.NEIGHBOR
    return Part.OUTSIDER


def is_in_chain(actor: Actor, region_id: str) -> bool:
    sites = ControlSite.objects.filter(region=region_id, hospital=actor.hospital_id or "")
    return actor.role is Role.CONTROL and sites.exists()


def require(actor: Actor, incident: Incident, parts: tuple[Part, ...]) -> Part:
    part = part_of(actor, incident)
    if part in parts:
        return part
    if part not in READERS:
        raise _no_such("incident")
    allowed = " or ".join(each.value for each in parts if each in READERS)
    hint = " Accept or take over first." if part is Part.CHAIN and Part.CONTROL in parts else ""
    raise Forbidden(f"Only {allowed} may do that.{hint}")


def require_may_activate(actor: Actor, region: Region) -> None:
    is_scene = actor.role is Role.SCENE and actor.region_id == region.pk and not actor.only_incident
    if not (is_scene or is_in_chain(actor, region.pk)):
        raise Forbidden(f"Only the scene or the control chain of {region} may activate there.")


def require_speaks_for(actor: Actor, part: Part, hospital_id: str | None) -> None:
    if part is not Part.CONTROL and actor.hospital_id != hospital_id:
        raise Forbidden("Only control may answer for another hospital.", field="hospital")


def incidents_seen_by(actor: Actor) -> IncidentQuerySet:
    incidents = Incident.objects.all()
    polled = Q(
        pk__in=SheetEntry.objects.filter(hospital=actor.hospital_id or "").values("incident")
    )
    match actor.role:
        case Role.AUDITOR:
            return incidents.filter(region=actor.region_id)
        case Role.SCENE:
            live = incidents.live().filter(region=actor.region_id)
            return live.filter(pk=actor.only_incident) if actor.only_incident else live
        case Role.RECEIVER:
            return incidents.filter(polled)
        case Role.CONTROL:
            chains = ControlSite.objects.filter(hospital=actor.hospital_id or "").values("region")
            return incidents.filter(Q(region__in=chains) | Q(control=actor.hospital_id) | polled)
    return incidents.none()


def incident_to_read(
    actor: Actor, incident_id: int, parts: tuple[Part, ...] = READERS
) -> tuple[Incident, Part]:
    incident = incident_to_change(actor, incident_id)
    part = require(actor, incident, parts)
    if part is Part.SCENE and incident.ended_at:
        raise NotFound("That incident has ended.")
    return incident, part


def incident_to_change(actor: Actor, incident_id: int) -> Incident:
    """Any incident that the actor has a part in. Each action then says which parts it takes."""
    incident = Incident.objects.filter(pk=incident_id).first()
    if incident is None or part_of(actor, incident) is Part.OUTSIDER:
        raise _no_such("incident")
    return incident


def loads_seen_by(actor: Actor, incident: Incident, part: Part) -> LoadQuerySet:
    loads = Load.objects.filter(incident=incident)
    return loads.filter(destination=actor.hospital_id) if part is Part.RECEIVER else loads


def patients_seen_by(actor: Actor, incident: Incident, part: Part) -> PatientQuerySet:
    patients = Patient.objects.filter(incident=incident).select_related(
        "surge__hospital", "load", "incident"
    )
    if part is Part.RECEIVER:
        return patients.filter(surge__hospital=actor.hospital_id)
    return patients.exclude(status=Patient.Status.WALK_IN) if part is Part.SCENE else patients


def sees_details(actor: Actor, incident: Incident, load: Load | None) -> bool:
    """Some plans tell a receiver nothing about a single patient until that patient is there."""
    withheld = incident.plan.receivers.patient_details == "after-arrival"
    directs = actor.role is Role.CONTROL and actor.hospital_id in incident.chain
    return not (withheld and actor.hospital_id and not directs and load and not load.arrived_at)


def load_for(actor: Actor, load_id: int) -> Load:
    load = Load.objects.in_full().filter(pk=load_id).first()
    if load and (part := part_of(actor, load.incident)) in READERS:
        is_anothers = part is Part.RECEIVER and load.destination_id != actor.hospital_id
        if not is_anothers and (part is not Part.SCENE or _is_still_the_scenes(load)):
            return load
    raise _no_such("load")


def patient_for(actor: Actor, patient_id: int) -> Patient:
    wanted = Patient.objects.filter(pk=patient_id)
    incident = Incident.objects.filter(pk__in=wanted.values("incident")).first()
    if incident and (part := part_of(actor, incident)) in READERS:
        if patient := patients_seen_by(actor, incident, part).filter(pk=patient_id).first():
            is_over = part is Part.SCENE and incident.ended_at
            if not is_over or (patient.load and patient.load.is_under_way):
                return patient
    raise _no_such("patient")


def _is_still_the_scenes(load: Load) -> bool:
    """After the end, the scene keeps only the loads that had not arrived by then."""
    ended_at = load.incident.ended_at
    return not (ended_at and load.arrived_at and load.arrived_at < ended_at)


def _no_such(thing: str) -> NotFound:
    return NotFound(f"There is no such {thing}, or it is not yours to see.")
