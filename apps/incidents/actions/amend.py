"""Correcting what is known of the incident itself."""

from datetime import datetime
from typing import TypedDict, Unpack

from django.db.models import Q

from apps.core.text import listing
from apps.incidents import access, events, wording
from apps.incidents.actions.acknowledge import notifications_of
from apps.incidents.actions.locate import locate
from apps.incidents.actions.poll import ask, poll_by_plan
from apps.incidents.change import Change, action, id_of
from apps.incidents.models import Incident
from apps.incidents.queries.sheet import travel_minutes
from apps.notifications import addresses
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind
from apps.regions.models import Hospital
from apps.regions.places import Place

SAME_SPOT_MILES = 0.5
CORRECTION = "Correction. "
DIRTY = ": patients may be CONTAMINATED, also those already sent."
CLEAN = ": patients are not contaminated."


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
    apart = change.keep_apart(name=incident.name) if "name" in changed else {}
    values = changed | dict.fromkeys(apart, "")
    change.record(events.DetailsChanged(values=values, note=id_of(note), apart=apart))
    if "call_back_at" in changed and not incident.ended_at:
        incident.remind_at = incident.call_back_at
    if change.part is access.Part.CONTROL and changed.keys() & {*wording.CONTACT, "call_back_at"}:
        change.tell.scene(Kind.MESSAGE, wording.contact(incident))
    if "contaminated" in changed:
        _tell_of_hazard(change)
    elif changed.keys() & {"name", "kind"}:
        earlier = notifications_of(incident).filter(text__startswith=incident.marked(CORRECTION))
        settle(earlier.filter(alarm=False), at=change.now)
        _tell_everyone(change, CORRECTION + wording.summary(incident))
    return incident


@action(by=access.COMMAND)
def relocate(change: Change, *, place: Place) -> Incident:
    """Say where the scene is. The hospitals that are near it are polled too.

    Minutes that control had corrected were from the old place, and lapse.
    """
    incident, position = change.incident, place.position
    has_moved = incident.position.miles_to(position) > SAME_SPOT_MILES
    incident.latitude, incident.longitude = position.latitude, position.longitude
    incident.place, incident.located = place.name, True
    change.record(
        events.Relocated(
            latitude=position.latitude,
            longitude=position.longitude,
            place="",
            apart=change.keep_apart(place=place.name),
        )
    )
    if has_moved and (lapsed := [pk for pk, said in incident.travel.items() if said]):
        incident.travel = {}
        names = listing(each.spoken_name for each in Hospital.objects.filter(pk__in=lapsed))
        text = f"The scene has moved, so the minutes that you gave for {names} no longer apply."
        change.tell.control(Kind.MESSAGE, text)
    if has_moved:
        _tell_everyone(change, f"The scene of {incident.name} is at {place.name or 'a new place'}.")
    locate(change)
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
    if not incident.candidates.filter(hospital=hospital).exists():
        locate(change)
    change.recount()
    minutes = travel_minutes(incident, hospital)
    change.record(events.TravelCorrected(hospital=hospital.pk, minutes=minutes))
    poll_by_plan(change)
    return incident


def _tell_of_hazard(change: Change) -> None:
    """Either word changes what is done at the door, and none of the other may stay in sight."""
    incident, told = change.incident, notifications_of(change.incident)
    earlier = told.filter(Q(text__endswith=DIRTY) | Q(text__endswith=CLEAN))
    settle(told.filter(Q(pk__in=earlier) | Q(cause__in=earlier)), at=change.now)
    _tell_everyone(change, incident.name + (DIRTY if incident.contaminated else CLEAN), alarm=True)
    polled = told.open().filter(kind=Kind.POLL).values_list("inbox", flat=True)
    again = [addresses.split(each)[1] for each in polled]
    if incident.contaminated:  # A tally that was given for clean patients says nothing of decon.
        unasked = incident.entries.filter(surge__decon=None, hospital__receives=True)
        again += unasked.values_list("hospital", flat=True)
    ask(change, again, why="because the hazard changed")


def _tell_everyone(change: Change, text: str, *, alarm: bool = False) -> None:
    change.tell.region()
    for entry in change.incident.entries.all():
        change.tell.receiver(entry.hospital_id, Kind.MESSAGE, text, alarm=alarm)
    tell = change.tell.scene if change.part is access.Part.CONTROL else change.tell.control
    tell(Kind.MESSAGE, text, alarm=alarm)
