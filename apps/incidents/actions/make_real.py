"""A real incident that was begun as a drill."""

from django.conf import settings

from apps.core.refusals import Conflict
from apps.core.text import listing
from apps.incidents import access, events, wording
from apps.incidents.actions.acknowledge import notifications_of
from apps.incidents.actions.assign import announce
from apps.incidents.actions.end import begin_again
from apps.incidents.change import Change, action
from apps.incidents.models import Incident, Outage
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind


@action(by=access.COMMAND, only_live=True)
def make_real(change: Change) -> Incident:
    """Its loads and patients stand. What hospitals said may have been make-believe, so their
    tallies and closures do not, and each is asked again."""
    incident = change.incident
    if not incident.drill:
        return incident
    if not may_be_made_real(incident):
        raise Conflict("This drill is simulated, and cannot be made real. Activate a new incident.")
    pretended = Outage.objects.in_force(incident, change.now)
    said = [f"{outage.hospital.spoken_name} ({outage})" for outage in pretended]
    pretended.update(lifted_at=change.now, lifted_by=change.actor.name)
    incident.drill = False
    incident.save(update_fields=["drill"])
    incident.entries.update(asked_for_more=False)
    change.record(events.MadeReal())
    ours = notifications_of(incident)
    unheard = ours.open().filter(alarm=True, kind__in=[Kind.DIVERTED, Kind.CANCELED, Kind.MESSAGE])
    for alarm in unheard.filter(raised=None).order_by("pk"):
        change.tell.again(alarm, to=alarm.inbox_id)
    settle(ours, at=change.now)
    incident.raised.all().delete()
    incident.asked = None
    begin_again(change, news=wording.NOT_A_DRILL, why="because it is real")
    for load in incident.loads.under_way():
        announce(change, load, list(load.patients.all()), news=wording.NOT_A_DRILL)
    if said:
        text = f"Said in the drill, and not in force unless it is said again: {listing(said)}."
        change.tell.control(Kind.ESCALATION, text, alarm=True)
    return incident


def may_be_made_real(incident: Incident) -> bool:
    return incident.drill and not (settings.DRILLS_ONLY or hasattr(incident, "simulation"))
