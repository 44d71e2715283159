from enum import StrEnum

from apps.core.refusals import Forbidden, Refusal
from apps.incidents import access, events
from apps.incidents.change import Change, action, id_of
from apps.incidents.models import Incident
from apps.notifications.models import Kind
from apps.regions.models import Hospital


class Audience(StrEnum):
    CONTROL = "control"
    SCENE = "scene"
    HOSPITAL = "hospital"
    SHEET = "sheet"  # Every hospital that was polled.
    REGION = "region"  # Those, and every other receiver of the region.


@action(by=access.PARTICIPANTS, follow=False)
def send_message(
    change: Change,
    *,
    text: str,
    to: Audience,
    hospital: Hospital | None = None,
    urgent: bool = False,
) -> Incident:
    """Control writes to anyone, and everyone else to control. An urgent message is an alarm."""
    incident, tell = change.incident, change.tell
    if (to is Audience.CONTROL) == (change.part is access.Part.CONTROL):
        raise Forbidden("Control writes to others, and others write to control.", field="to")
    if (to is Audience.HOSPITAL) != (hospital is not None):
        raise Refusal("Name a hospital when, and only when, writing to one.", field="hospital")
    note = change.note(text)
    site = Hospital.objects.filter(pk=change.actor.hospital_id or "").first()
    heading = (
        f"From {site.spoken_name if site else change.plan.words.scene}, about {incident.name}:"
    )
    if to in {Audience.CONTROL, Audience.SCENE}:
        send = tell.control if to is Audience.CONTROL else tell.scene
        send(Kind.MESSAGE, heading, note=note, alarm=urgent)
    else:
        for hospital_id in _receivers(incident, to, hospital):
            tell.receiver(hospital_id, Kind.MESSAGE, heading, note=note, alarm=urgent)
    other = hospital or (site if to is Audience.CONTROL else None)
    change.record(events.MessageSent(to=to, hospital=other.pk if other else None, note=id_of(note)))
    return incident


def _receivers(incident: Incident, to: Audience, hospital: Hospital | None) -> list[str]:
    polled = set(incident.entries.values_list("hospital", flat=True))
    if hospital and hospital.pk not in polled:
        raise Refusal(f"{hospital} is not on the sheet.", field="hospital")
    if to is Audience.REGION:
        polled |= set(incident.region.hospitals.filter(receives=True).values_list("pk", flat=True))
    return [hospital.pk] if hospital else sorted(polled)
