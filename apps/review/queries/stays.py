"""Each patient's hospitals, in order. A transfer ends one stay and begins the next."""

from dataclasses import dataclass
from datetime import datetime

from apps.incidents.models import Incident, Load, Patient
from apps.regions.models import Hospital


@dataclass(frozen=True)
class Stay:
    hospital: Hospital | None
    came_by: Load | None  # None for a walk-in.
    arrived_at: datetime | None
    left_by: Load | None


class Stays:
    def __init__(self, incident: Incident) -> None:
        self._loads = incident.loads.select_related("origin").in_bulk()

    def of(self, patient: Patient) -> list[Stay]:
        """The present one is last. Whoever has no hospital has only that one."""
        hospital, load = patient.hospital, self._loads.get(patient.load_id)
        stays: list[Stay] = []
        while True:
            walked_in_at = patient.entered_at if hospital else None
            left_by = stays[0].came_by if stays else None
            stays.insert(
                0, Stay(hospital, load, load.arrived_at if load else walked_in_at, left_by)
            )
            if not (load and load.origin):
                return stays
            hospital, load = load.origin, self._loads.get(load.earlier[str(patient.pk)][0])
