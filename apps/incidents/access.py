"""Who may see and do what. Both doors ask here, and so does every action."""

from enum import Enum

from django.db.models import BigIntegerField, Q, QuerySet

from apps.accounts.actors import SYSTEM, Actor, Role
from apps.accounts.models import Grant
from apps.core import clock
from apps.core.baked import baked
from apps.core.refusals import Forbidden, NotFound
from apps.incidents.models import Incident, Load, Outage, Patient, SheetEntry
from apps.incidents.models.incident import IncidentQuerySet
from apps.incidents.models.load import LoadQuerySet, PatientQuerySet
from apps.regions.models import ControlSite, Hospital, HospitalQuerySet, Region, hospital_key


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
CALLERS = (*CHAIN, Part.SCENE)  # The scene only in control's place.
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
    if _on_sheet(incident.pk, actor.hospital_id):
        return Part.RECEIVER
    if is_home or incident.region.hospitals.filter(pk=actor.hospital_id).exists():
        return Part.NEIGHBOR
    return Part.OUTSIDER


@baked
def _on_sheet(incident: int, hospital: str) -> QuerySet[SheetEntry, int]:
    entries = SheetEntry.objects.filter(incident=incident, hospital=hospital)
    return entries.values_list("pk", flat=True)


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


def sends(actor: Actor, part: Part, load: Load) -> bool:
    """Control sends any load, the scene its own, and a hospital its transfers."""
    is_own = load.origin_id == actor.hospital_id if load.origin_id else part is Part.SCENE
    return is_own or part is Part.CONTROL


def receives(actor: Actor, part: Part, load: Load) -> bool:
    return part in COMMAND or load.destination_id == actor.hospital_id


def require_sends(actor: Actor, part: Part, load: Load) -> None:
    if not sends(actor, part, load):
        sender = "the hospital that it leaves" if load.origin_id else Part.SCENE.value
        hint = " Accept or take over first." if part is Part.CHAIN else ""
        raise Forbidden(f"Only {Part.CONTROL.value} or {sender} may do that.{hint}")


def require_receives(actor: Actor, part: Part, load: Load) -> None:
    if not receives(actor, part, load):
        raise Forbidden(f"{load} is not coming to you.")


def departments_of(region_id: str) -> HospitalQuerySet:
    """The region's own, and any other at which it has given a role."""
    own = Hospital.objects.filter(regions=region_id).values("pk")
    staffed = Grant.objects.current().filter(region=region_id).values("hospital")
    shown = Hospital.objects.filter(Q(pk__in=own) | Q(pk__in=staffed), receives=True)
    return shown.order_by("name", "pk")


def on_status_board(region_id: str) -> HospitalQuerySet:
    """With any that its incidents have left closed or impaired, which nobody else could lift."""
    left = Outage.objects.in_force(None, clock.now()).filter(
        hospital__entries__incident__region=region_id,
        hospital__entries__incident__drill=False,
        hospital__regions=None,
    )
    staffed = Grant.objects.current().exclude(hospital=None).values("hospital")
    strays = left.exclude(hospital__in=staffed).values("hospital")
    return departments_of(region_id) | Hospital.objects.filter(pk__in=strays, receives=True)


def hospital_on_status_board(actor: Actor, hospital_id: str) -> Hospital:
    # PostgreSQL refuses even to look for a NUL, which an address can hold.
    if "\0" not in hospital_id:
        if found := on_status_board(actor.region_id).filter(key=hospital_key(hospital_id)).first():
            return found
    raise NotFound("No emergency department of your region has that id.")


def require_may_set_status(actor: Actor, hospital: Hospital) -> None:
    """Its own people may, and so may its region's control chain, for word taken by phone."""
    is_ours = on_status_board(actor.region_id).filter(pk=hospital.pk).exists()
    if actor.hospital_id != hospital.pk and not (is_ours and is_in_chain(actor, actor.region_id)):
        raise Forbidden(f"Only {hospital.spoken_name} or the control chain may say how it stands.")


def incidents_seen_by(actor: Actor) -> IncidentQuerySet:
    incidents = Incident.objects.all()
    match actor.role:
        case Role.AUDITOR:
            return incidents.filter(region=actor.region_id)
        case Role.SCENE:
            live = incidents.live().filter(region=actor.region_id)
            return live.filter(pk=actor.only_incident) if actor.only_incident else live
        case Role.RECEIVER:
            return incidents.filter(_polled(actor.hospital_id or ""))
        case Role.CONTROL:
            return incidents_of_site(actor.hospital_id or "")
    return incidents.none()


def incidents_of_site(site: str) -> IncidentQuerySet:
    chains = ControlSite.objects.filter(hospital=site).values("region")
    return Incident.objects.filter(Q(region__in=chains) | Q(control=site) | _polled(site))


def _polled(hospital_id: str) -> Q:
    return Q(pk__in=SheetEntry.objects.filter(hospital=hospital_id).values("incident"))


def incident_to_read(
    actor: Actor, incident_id: int, parts: tuple[Part, ...] = READERS
) -> tuple[Incident, Part]:
    incident = incident_to_change(actor, incident_id)
    part = require(actor, incident, parts)
    if part is Part.SCENE and incident.is_over:
        raise NotFound("That incident has ended.")
    return incident, part


def incident_to_change(actor: Actor, incident_id: int) -> Incident:
    """Any incident that the actor has a part in. Each action then says which parts it takes."""
    found = _incident(incident_id) if incident_id <= BigIntegerField.MAX_BIGINT else []
    if not found or part_of(actor, found[0]) is Part.OUTSIDER:
        raise _no_such("incident")
    return found[0]


@baked
def _incident(pk: int) -> QuerySet[Incident]:
    return Incident.objects.filter(pk=pk).select_related("control")


def loads_seen_by(actor: Actor, incident: Incident, part: Part) -> LoadQuerySet:
    loads = Load.objects.filter(incident=incident)
    if part is Part.RECEIVER:
        return loads.filter(Q(destination=actor.hospital_id) | Q(origin=actor.hospital_id))
    if part is Part.SCENE:
        return (loads.open() if incident.ended_at else loads).filter(origin=None)
    return loads


def patients_seen_by(actor: Actor, incident: Incident, part: Part) -> PatientQuerySet:
    patients = Patient.objects.filter(incident=incident).select_related(
        "surge__hospital", "load__origin", "incident"
    )
    if part is Part.RECEIVER:
        own = actor.hospital_id
        return patients.filter(Q(surge__hospital=own) | Q(load__origin=own))
    if part is Part.SCENE and incident.ended_at:
        return patients.filter(load__in=loads_seen_by(actor, incident, part))
    return patients.exclude(status=Patient.Status.WALK_IN) if part is Part.SCENE else patients


def sees_details(actor: Actor, incident: Incident, load: Load | None) -> bool:
    """The one rule for whatever tells of a single patient, on this load or on none.

    After the end, the scene keeps only those who are still on their way. Some plans tell a
    receiver nothing of a patient until that patient is there.
    """
    if actor.role is Role.SCENE:
        return not incident.ended_at or load is None or (load.is_open and not load.origin_id)
    withheld = incident.plan.receivers.patient_details == "after-arrival"
    directs = actor.role is Role.CONTROL and actor.hospital_id in incident.chain
    is_away = load and not load.arrived_at and load.origin_id != actor.hospital_id
    return not (withheld and actor.hospital_id and not directs and is_away)


def load_for(actor: Actor, load_id: int) -> Load:
    load = Load.objects.in_full().filter(pk=load_id).first()
    if load and (part := part_of(actor, load.incident)) in READERS:
        is_anothers = part is Part.RECEIVER and actor.hospital_id not in {
            load.destination_id,
            load.origin_id,
        }
        if not is_anothers and (part is not Part.SCENE or _is_still_the_scenes(load)):
            return load
    raise _no_such("load")


def patient_for(actor: Actor, patient_id: int) -> Patient:
    wanted = Patient.objects.filter(pk=patient_id)
    incident = Incident.objects.filter(pk__in=wanted.values("incident")).first()
    if incident and (part := part_of(actor, incident)) in READERS:
        if patient := patients_seen_by(actor, incident, part).filter(pk=patient_id).first():
            return patient
    raise _no_such("patient")


def withdrawn_patient_for(actor: Actor, patient_id: int) -> Patient:
    """They are at no hospital, so the action decides whose they were."""
    patient = Patient.objects.filter(pk=patient_id).select_related("incident").first()
    if patient and part_of(actor, patient.incident) in READERS:
        return patient
    raise _no_such("patient")


def _is_still_the_scenes(load: Load) -> bool:
    """After the end, the scene keeps only the loads that had not arrived by then."""
    ended_at = load.incident.ended_at
    return not (load.origin_id or (ended_at and load.arrived_at and load.arrived_at < ended_at))


def _no_such(thing: str) -> NotFound:
    return NotFound(f"There is no such {thing}, or it is not yours to see.")
