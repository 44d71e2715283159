"""Who speaks for the scene."""

from apps.accounts.actors import Role
from apps.accounts.grants import add_token, revoke
from apps.accounts.models import Grant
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
    if incident.progress_at:  # Where the plan has progress reports, a change of command brings one.
        incident.progress_at = change.now
    return incident


@action(by=access.CONTROL, follow=False)
def invite_scene(change: Change, *, name: str) -> str:
    """Return a token that lets a medic act as the scene of this one incident."""
    incident = change.incident
    change.record(events.SceneInvited(name=name))
    return add_token(name=name, role=Role.SCENE, region=incident.region, only_incident=incident.pk)


@action(by=access.CONTROL, even_after_end=True, follow=False)
def revoke_invitations(change: Change) -> Incident:
    """Shut out everyone who came by a link, as when one was sent to a wrong number."""
    count = revoke(Grant.objects.filter(only_incident=change.incident.pk))
    change.record(events.InvitationsRevoked(count=count))
    return change.incident
