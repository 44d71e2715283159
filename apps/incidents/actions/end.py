"""Ending an incident, and taking that back."""

from django.db.models import Q

from apps.core.refusals import Conflict
from apps.incidents import access, events, wording
from apps.incidents.actions.acknowledge import notifications_of
from apps.incidents.actions.control import ask as ask_site
from apps.incidents.actions.estimate import expect_progress
from apps.incidents.actions.poll import ask
from apps.incidents.actions.raising import tell_of_the_stranded
from apps.incidents.actions.surges import rejoin
from apps.incidents.actions.times import require_lately
from apps.incidents.change import Change, action
from apps.incidents.models import Incident
from apps.incidents.queries.concerns import still_to_move
from apps.incidents.queries.outlook import outlooks
from apps.incidents.queries.sheet import Sheet
from apps.notifications import addresses
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind
from apps.regions.models import Hospital


@action(by=access.COMMAND, only_live=True)
def end(change: Change) -> Incident:
    """Stop new loads and polls. All that concerns a load under way goes on until it arrives."""
    incident = change.incident
    left = still_to_move(Sheet(incident))
    incident.ended_at, incident.asked, incident.winds_down_until = change.now, None, change.now
    incident.accept_by = incident.cover_at = incident.progress_at = incident.quiet_at = None
    incident.remind_at = None
    # A medic's link shows the stand-down, and takes a critique until the review.
    incident.links_until = change.after(days=change.plan.review.within_days)
    incident.entries.update(answer_by=None)
    ours = notifications_of(incident)
    general = ours.filter(load=None, cause=None, raised=None)  # Concerns go when they are untrue.
    settle(general.exclude(kind=Kind.MESSAGE, alarm=True), at=change.now)
    change.record(events.Ended(lifts=False))

    # The hash lets a copy outside the database vouch for the record up to here.
    checkpoint = f"{wording.CHECKPOINT} {incident.last_seq}:{incident.last_hash}"
    text = f"Stand down: {incident.name}{wording.ENDED}"
    polled = list(incident.entries.values_list("hospital", flat=True))
    for hospital, outlook in outlooks(incident, polled).items():
        theirs = wording.stand_down(incident, outlook)
        change.tell.receiver(hospital, Kind.STAND_DOWN, f"{theirs} {checkpoint}")
    change.tell.region()
    change.tell.scene(Kind.STAND_DOWN, f"{text} {checkpoint}")
    tell_of_the_stranded(change, left, rings=change.part is access.Part.SCENE)
    told = set(ours.values_list("inbox", flat=True))
    for site in incident.chain:
        if site == incident.control_id or addresses.control(site) in told:
            change.tell.site(site, Kind.STAND_DOWN, f"{text} {checkpoint}")
    return incident


@action(by=(*access.CHAIN, access.Part.SCENE), even_after_end=True)
def reopen_incident(change: Change) -> Incident:
    """Make it live again, as it was. Everyone who was stood down is told, and asked again."""
    incident = change.incident
    if not incident.ended_at:
        return incident
    if incident.erased_at:
        raise Conflict(f"The details of {incident} have been erased. Activate a new incident.")
    require_lately(change)
    incident.ended_at = incident.winds_down_until = incident.links_until = None
    incident.save(update_fields=["ended_at", "winds_down_until"])
    change.record(events.Reopened())
    of_the_end = Q(kind=Kind.STAND_DOWN) | Q(text__endswith=wording.NOBODY_WILL_COME)
    settle(notifications_of(incident).filter(of_the_end), at=change.now)
    begin_again(change, news=f"{incident.name} {wording.NOT_OVER}", why="because it was reopened")
    return incident


def begin_again(change: Change, *, news: str, why: str) -> None:
    incident = change.incident
    rejoin(change)
    change.recount()
    polled = incident.entries.filter(hospital__receives=True).values_list("hospital", flat=True)
    ask(change, list(polled), why=why, by=change.actor, news=news)
    incident.cover_at = change.after(seconds=change.plan.timers.poll_seconds)
    expect_progress(change)
    change.tell.region()
    text = f"{news} {wording.summary(incident)}"
    change.tell.scene(Kind.ACTIVATION, text, alarm=change.part is not access.Part.SCENE)
    if incident.control_id:
        change.tell.control(Kind.MESSAGE, text, alarm=change.part is not access.Part.CONTROL)
    else:
        ask_site(change, Hospital.objects.get(pk=incident.chain[0]))
