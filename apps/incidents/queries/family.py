"""All that the family desk may learn."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Q

from apps.accounts.actors import Actor, Role
from apps.core import clock
from apps.core.refusals import Forbidden
from apps.incidents.models import Incident, Load, Patient
from apps.incidents.models.load import PatientQuerySet

# Families go on asking after the scene is cleared.
DAYS_AFTER_THE_END = 7


@dataclass(frozen=True)
class Whereabouts:
    """Enough to know the person, and where to go. Nothing of how they are."""

    name: str
    tag: str
    age: int | None
    sex: str
    hospital: str
    hospital_name: str
    city: str
    phone: str
    arrived: bool
    drill: bool
    leaving: str = ""  # The hospital that a transfer has yet to leave.


def incidents_searched_by(desk: Actor) -> list[Incident]:
    """A drill counts only while it runs, and never beside a live real incident."""
    if desk.role is not Role.FAMILY:
        raise Forbidden("This is for the family desk. Control searches an incident's patients.")
    lately = Q(drill=False, ended_at__gt=clock.now() - timedelta(days=DAYS_AFTER_THE_END))
    ours = Incident.objects.filter(region=desk.region_id, erased_at=None)
    incidents = list(ours.filter(Q(ended_at=None) | lately).order_by("pk"))
    if any(not each.drill and not each.ended_at for each in incidents):
        return [each for each in incidents if not each.drill]
    return incidents


def disclosed(incidents: Sequence[Incident]) -> PatientQuerySet:
    """Those with a hospital. Whoever is left out cannot be told from someone never entered."""
    patients = Patient.objects.current().filter(incident__in=incidents, surge__isnull=False)
    return patients.filter(do_not_disclose=False).select_related(
        "surge__hospital", "load__origin", "incident"
    )


def whereabouts_of(patients: Sequence[Patient]) -> list[Whereabouts]:
    return [
        Whereabouts(
            name=patient.name,
            tag=patient.tag,
            age=patient.age,
            sex=patient.sex,
            hospital=hospital.pk,
            hospital_name=hospital.name,
            city=hospital.city,
            phone=hospital.phone,
            arrived=patient.is_at_hospital,
            drill=patient.incident.drill,
            leaving=_leaving(patient.load),
        )
        for patient in patients
        if (hospital := patient.hospital)
    ]


def _leaving(load: Load | None) -> str:
    return load.origin.name if load and load.origin and load.status in Load.AT_THE_SCENE else ""
