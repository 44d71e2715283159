"""Correcting what is known of the incident itself."""

from datetime import datetime
from typing import TypedDict, Unpack

from apps.incidents import access, events, wording
from apps.incidents.actions.poll import poll_by_plan
from apps.incidents.change import Change, action, id_of
from apps.incidents.models import Incident
from apps.incidents.queries.sheet import travel_minutes
from apps.notifications.models import Kind
from apps.regions.models import Hospital
from apps.regions.places import Place


class Details(TypedDict, total=False):
    name: str
    kind: str
    description: str
    contaminated: bool
    nurse: str
    physician: str
    channel: str
    call_back_at: datetime | None


@action(by=access.COMMAND)
def change_details(change: Change, **details: Unpack[Details]) -> Incident:
    incident = change.incident
    changed = {name: value for name, value in details.items() if getattr(incident, name) != value}
    if not changed:
        return incident
    for name, value in changed.items():
        setattr(incident, name, value)
    note = change.note(str(changed.pop("description", "")))
    change.record(events.DetailsChanged(values=changed, note=id_of(note)))
    if change.part is access.Part.CONTROL and changed.keys() & wording.CONTACT:
        change.tell.scene(Kind.MESSAGE, wording.contact(incident))
    if changed.get("contaminated"):
        text = f"{incident.name}: patients may be CONTAMINATED, also those already sent."
        for entry in incident.entries.all():
            change.tell.receiver(entry.hospital_id, Kind.MESSAGE, text, alarm=True)
        tell = change.tell.scene if change.part is access.Part.CONTROL else change.tell.control
        tell(Kind.MESSAGE, text, alarm=True)
    return incident


@action(by=access.COMMAND)
def relocate(change: Change, *, place: Place) -> Incident:
    """Say where the scene is. The hospitals that are near it are polled too."""
    incident, position = change.incident, place.position
    incident.latitude, incident.longitude = position.latitude, position.longitude
    incident.place, incident.located = place.name, True
    change.record(
        events.Relocated(latitude=position.latitude, longitude=position.longitude, place=place.name)
    )
    poll_by_plan(change)
    return incident


@action(by=access.CONTROL)
def correct_travel(
    change: Change,
    *,
    hospital: Hospital,
    ground: int | None = None,
    air: int | None = None,
    no_road: bool = False,
) -> Incident:
    """Replace a hospital's estimated minutes. Whatever is not given goes back to the estimate."""
    incident = change.incident
    given = {way: time for way, time in {"ground": ground, "air": air}.items() if time is not None}
    incident.travel[hospital.pk] = given | ({"ground": None} if no_road else {})
    minutes = travel_minutes(incident, hospital)
    change.record(events.TravelCorrected(hospital=hospital.pk, minutes=minutes))
    poll_by_plan(change)
    return incident
