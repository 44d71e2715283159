"""Handing out a form, at either door: who may have it, and the record that they did."""

from dataclasses import dataclass

from django.utils.functional import cached_property

from apps.accounts.actors import Actor
from apps.core.refusals import Forbidden, NotFound, Refusal
from apps.core.text import listing
from apps.incidents import access
from apps.incidents.access import Part
from apps.incidents.actions.viewing import record_view
from apps.incidents.models import Incident
from apps.regions.models import Hospital
from apps.review.access import incident_for
from apps.review.exports import tables
from apps.review.queries.names import Names

TITLES = {
    "patients": "Patient Triage and Destination Log",
    "tracking": "Patient Tracking (after HICS 254)",
    "capability": "Hospital Capability Sheet",
    "transport": "Transport Log",
    "activity": "Activity Log (after ICS 214)",
}
# Those that come in a part for each receiver, and what the record calls each.
IN_PARTS = {"patients": "the patient log", "tracking": "the patient tracking form"}


@dataclass(frozen=True)
class FilledForm:
    name: str
    incident: Incident
    part: Part
    hospital: Hospital | None  # The receiver whose part it is.
    table: tables.Table

    @property
    def title(self) -> str:
        return TITLES[self.name]

    @cached_property
    def names(self) -> Names:
        return Names(self.incident)

    @property
    def whose(self) -> str:
        return self.names.of(self.hospital)

    @property
    def control(self) -> str:
        return self.names.of(self.incident.control)

    @property
    def is_in_parts(self) -> bool:
        return self.name in IN_PARTS

    @property
    def has_details(self) -> bool:
        return self.is_in_parts or self.name == "activity"


def fill(
    actor: Actor, incident_id: int, name: str, *, hospital_id: str = "", exported: bool
) -> FilledForm:
    """A receiver gets its own part of the patients' forms. Reviewers may ask for any one's."""
    if name not in TITLES:
        raise NotFound(f"There is no such form. Use {listing(TITLES, 'or')}.")
    parts = (*access.REVIEWERS, Part.RECEIVER) if name in IN_PARTS else access.REVIEWERS
    incident, part = incident_for(actor, incident_id, parts)
    if hospital_id and name not in IN_PARTS:
        raise Refusal("Only the patient log and the tracking form come in parts.", field="hospital")
    hospital = Hospital.objects.by_id(hospital_id) if hospital_id else None
    if part is Part.RECEIVER:
        if hospital and hospital.pk != actor.hospital_id:
            raise Forbidden("A receiver gets only its own part of the log.", field="hospital")
        hospital = Hospital.objects.get(pk=actor.hospital_id or "")
    match name:
        case "patients" | "tracking":
            what = IN_PARTS[name] + (f" of {Names(incident).of(hospital)}" if hospital else "")
            record_view(actor, incident, what, exported=exported)
            if name == "patients":
                table = tables.patient_log(actor, incident, part, hospital)
            else:
                table = tables.patient_tracking(actor, incident, hospital)
        case "activity":
            record_view(actor, incident, "the activity log", exported=exported)
            table = tables.activity_log(incident)
        case "capability":
            table = tables.capability_sheet(incident)
        case _:
            table = tables.transport_log(incident)
    return FilledForm(name, incident, part, hospital, table)
