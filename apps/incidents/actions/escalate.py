"""An alarm that nobody acknowledged is put before a person who can pick up a phone."""

from datetime import timedelta

from apps.accounts.actors import Role
from apps.incidents import events, wording
from apps.incidents.actions.acknowledge import notifications_of
from apps.incidents.change import Change
from apps.notifications import addresses
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind, Notification


def escalate(change: Change, alarm: Notification) -> None:
    incident = change.incident
    role, owner = addresses.split(alarm.inbox_id)
    is_controls = role is Role.CONTROL and owner == incident.control_id
    if is_controls:
        if incident.control_heard_at is None:
            return  # Said once for each silence.
        wait = timedelta(seconds=change.plan.timers.acknowledge_seconds)
        if (silent_at := incident.control_heard_at + wait) > change.now:
            # She is seen working, so look again when she would have been silent for that long.
            Notification.objects.filter(pk=alarm.pk).update(escalate_at=silent_at)
            return
        incident.control_heard_at = None
    elif role is not Role.RECEIVER and (alarm.kind == Kind.ESCALATION or not incident.control_id):
        return  # It went to the scene and the whole chain, so there is nobody left to tell.

    load = incident.loads.filter(pk=alarm.load or 0).first()
    text, hospital = wording.missed(incident, alarm, now=change.now)
    text += f" {wording.call(hospital)}" if hospital else ""
    change.record(
        events.Escalated(
            notification=alarm.pk, inbox=alarm.inbox_id, about=alarm.kind, load=alarm.load
        )
    )
    if is_controls:
        text += wording.who_may_take_over(incident)
        earlier = notifications_of(incident).filter(cause__inbox=alarm.inbox_id)
        settle(earlier, at=change.now)  # One card says it, however often she falls silent.
    tell = change.tell.everyone_but_control if is_controls else change.tell.control
    tell(Kind.ESCALATION, text, cause=alarm, load=load, alarm=True)
