from apps.accounts.grants import revoke
from apps.accounts.models import Grant
from apps.core.text import counted
from apps.incidents import access, events
from apps.incidents.actions.acknowledge import notifications_of
from apps.incidents.change import Change, action
from apps.incidents.models import Incident, Outage, Surge
from apps.notifications import addresses
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind


@action(by=access.COMMAND)
def end(change: Change) -> Incident:
    """Stand everyone down. Loads on the road stay expected until they arrive."""
    incident = change.incident
    incident.ended_at, incident.asked = change.now, None
    incident.accept_by = incident.cover_at = incident.progress_at = incident.quiet_at = None
    incident.entries.update(answer_by=None)
    incident.save()
    _end_surges(change)
    revoke(Grant.objects.filter(only_incident=incident.pk))
    ours = notifications_of(incident)
    scene = addresses.scene(incident.region_id)
    settle(ours.filter(load=None, cause=None) | ours.filter(inbox=scene), at=change.now)
    change.record(events.Ended())

    # The hash lets a copy outside the database vouch for the record up to here.
    checkpoint = f"Record checkpoint {incident.last_seq}:{incident.last_hash}"
    text = f"Stand down: {incident.name} has ended."
    coming = list(incident.loads.under_way().values_list("destination", flat=True))
    for entry in incident.entries.all():
        count = coming.count(entry.hospital_id)
        still = f"Still coming to you: {counted(count, 'load')}." if count else "Expect no more."
        change.tell.receiver(entry.hospital_id, Kind.STAND_DOWN, f"{text} {still} {checkpoint}")
    change.tell.scene(Kind.STAND_DOWN, f"{text} {checkpoint}")
    told = set(ours.values_list("inbox", flat=True))
    for site in incident.chain:
        if site == incident.control_id or addresses.control(site) in told:
            change.tell.site(site, Kind.STAND_DOWN, f"{text} {checkpoint}")
    return incident


def _end_surges(change: Change) -> None:
    """A tally stands until no live incident has its hospital on its sheet."""
    incident = change.incident
    ours = Surge.objects.filter(entries__incident=incident)
    over = list(ours.exclude(entries__incident__in=Incident.objects.live()))
    Surge.objects.filter(pk__in=[surge.pk for surge in over]).update(ended_at=change.now)
    Outage.objects.in_force(incident, change.now).filter(
        until=None, hospital__in=[surge.hospital_id for surge in over]
    ).update(lifted_at=change.now)
