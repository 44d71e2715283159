"""Who speaks for the scene."""

from apps.accounts.actors import Role
from apps.accounts.grants import add_token
from apps.incidents import access, events
from apps.incidents.change import Change, action
from apps.incidents.models import Incident
from apps.notifications.models import Kind


@action(by=access.COMMAND)
def hand_over_scene(change: Change, *, to: str) -> Incident:
    incident = change.incident
    incident.scene_lead = to
    change.record(events.SceneHandedOver(to=to))
    tell = change.tell.scene if change.part is access.Part.CONTROL else change.tell.control
    tell(Kind.MESSAGE, f"{to} is now {change.plan.words.scene} for {incident.name}.")
    return incident


@action(by=access.CONTROL)
def invite_scene(change: Change, *, name: str) -> str:
    """Return a token that lets a medic act as the scene of this one incident, until it ends."""
    incident = change.incident
    change.record(events.SceneInvited(name=name))
    return add_token(name=name, role=Role.SCENE, region=incident.region, only_incident=incident.pk)
