"""The control chain. Exactly one hospital holds control, because the incident is locked."""

from typing import Literal

from apps.accounts.actors import SYSTEM
from apps.core.refusals import Conflict, Refusal
from apps.incidents import access, events, wording
from apps.incidents.actions.acknowledge import acknowledge_all, notifications_of
from apps.incidents.actions.poll import poll_by_plan
from apps.incidents.change import Change, action, id_of
from apps.incidents.models import Incident
from apps.notifications import addresses
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind, Notification
from apps.regions.models import Hospital


@action(by=access.CHAIN)
def accept(change: Change) -> Incident:
    """Take control of an incident that has none, or that was offered."""
    incident, site = change.incident, _own_site(change)
    if incident.control == site:
        return incident
    if incident.control and incident.asked != site:
        raise Conflict(f"{incident.control} has control. Take over only if it cannot go on.")
    take_control(change, site, how="handed over" if incident.control else "accepted")
    poll_by_plan(change)
    return incident


@action(by=access.CHAIN)
def take_over(change: Change) -> Incident:
    """Take control without being offered it, as when control's screen is dead."""
    incident, site = change.incident, _own_site(change)
    if incident.control != site:
        take_control(change, site, how="taken over" if incident.control else "accepted")
        poll_by_plan(change)
    return incident


@action(by=access.CONTROL)
def hand_over(change: Change, *, hospital: Hospital) -> Incident:
    """Offer control to another site. It passes only when that site accepts."""
    incident = change.incident
    if hospital == incident.control or hospital not in incident.region.chain():
        raise Refusal(f"{hospital} is not another site of the control chain.", field="hospital")
    settle(notifications_of(incident).filter(kind=Kind.ACTIVATION, alarm=True), at=change.now)
    incident.asked = hospital
    change.record(events.ControlAsked(hospital=hospital.pk, name=hospital.name))
    offer = f"{_own_site(change).spoken_name} asks you to take control. {wording.summary(incident)}"
    change.tell.site(hospital.pk, Kind.ACTIVATION, offer, alarm=True)
    return incident


@action(by=access.CONTROL, follow=False)
def withdraw_offer(change: Change) -> Incident:
    """Take back an offer of control that has not been accepted."""
    incident = change.incident
    if site := incident.asked:
        incident.asked = None
        change.record(events.OfferWithdrawn(hospital=site.pk))
        settle(notifications_of(incident).filter(kind=Kind.ACTIVATION, alarm=True), at=change.now)
        change.tell.site(site.pk, Kind.MESSAGE, f"You are not asked to take {incident.name} now.")
    return incident


@action(by=(access.Part.CHAIN,))
def decline(change: Change, *, reason: str = "") -> Incident:
    """Say no to control, so that the next site is asked at once."""
    incident, site = change.incident, _own_site(change)
    if incident.control and incident.asked != site:
        raise Conflict(f"You are not being asked: {incident.control} has control.")
    note = change.note(reason)
    change.record(events.ControlDeclined(hospital=site.pk, note=id_of(note)))
    _answer_requests(change, site)
    if incident.control:
        incident.asked = None
        change.tell.control(
            Kind.ESCALATION, f"{site.spoken_name} declined control.", note=note, alarm=True
        )
    elif incident.asked == site:
        ask_next(change)
    return incident


def ask(change: Change, site: Hospital) -> None:
    incident = change.incident
    incident.asked = site
    incident.accept_by = change.after(seconds=change.plan.timers.accept_seconds)
    change.record(events.ControlAsked(hospital=site.pk, name=site.name), by=SYSTEM)
    change.tell.site(site.pk, Kind.ACTIVATION, _request(incident), alarm=True)


def ask_next(change: Change) -> None:
    """Alarm the next site or, after the last, all of them at once."""
    incident = change.incident
    later = incident.chain[incident.chain.index(incident.asked_id) + 1 :]
    if later:
        ask(change, Hospital.objects.get(pk=later[0]))
        return
    incident.asked = incident.accept_by = None
    change.record(events.ChainUnanswered(), by=SYSTEM)
    settle(notifications_of(incident).filter(kind=Kind.ACTIVATION), at=change.now)
    for site_id in incident.chain:
        change.tell.site(site_id, Kind.ACTIVATION, _request(incident), alarm=True)
    primary = Hospital.objects.get(pk=incident.chain[0])
    change.tell.scene(
        Kind.ESCALATION,
        f"No hospital has accepted as {change.plan.words.control}. Loads are still answered, "
        f"by the fallback. Try {primary.spoken_name}. {wording.call(primary)}",
        alarm=True,
    )


def take_control(
    change: Change,
    site: Hospital,
    *,
    how: Literal["activated", "accepted", "handed over", "taken over"],
) -> None:
    incident, former = change.incident, change.incident.control
    incident.control, incident.asked, incident.accept_by = site, None, None
    incident.nurse = incident.physician = ""
    if site.pk not in incident.chain:
        incident.chain.append(site.pk)
    change.record(
        events.ControlTaken(
            hospital=site.pk, former=former.pk if former else None, how=how, name=site.name
        )
    )
    _answer_requests(change, site)
    _move_tasks(change, site, former)
    news = f"{site.spoken_name} is {change.plan.words.control} for {incident.name}."
    change.tell.scene(Kind.ACTIVATION if how == "activated" else Kind.MESSAGE, news)
    if former:
        change.tell.site(former.pk, Kind.MESSAGE, f"You no longer have control. {news}")
        for entry in incident.entries.all():
            change.tell.receiver(entry.hospital_id, Kind.MESSAGE, news)


def _move_tasks(change: Change, site: Hospital, former: Hospital | None) -> None:
    """What was still ringing for control becomes the new control's, and stops ringing elsewhere."""
    ours = notifications_of(change.incident).open()
    inbox = addresses.control(site.pk)
    tasks: list[Notification] = []
    if former:
        left = ours.filter(inbox=addresses.control(former.pk), alarm=True)
        tasks = list(left.filter(raised=None).exclude(kind=Kind.ACTIVATION).order_by("seq"))
        # A concern that is raised afresh is worded from the facts as they are now.
        unanswered = list(change.incident.raised.filter(notification__in=left))
        settle(left, at=change.now)
        change.incident.raised.filter(key__in=[each.key for each in unanswered]).delete()
    for task in tasks:
        change.tell.again(task, to=inbox)
    settle(ours.filter(kind=Kind.ACTIVATION), at=change.now)
    elsewhere = ours.exclude(inbox=inbox)
    settle(elsewhere.filter(kind=Kind.ESCALATION), at=change.now)
    backups = map(addresses.control, change.incident.chain)
    settle(elsewhere.filter(inbox__in=backups, alarm=True), at=change.now)


def _answer_requests(change: Change, site: Hospital) -> None:
    requests = notifications_of(change.incident).open().filter(kind=Kind.ACTIVATION)
    acknowledge_all(change, requests.filter(inbox=addresses.control(site.pk)))


def _request(incident: Incident) -> str:
    return f"The scene asks for {incident.plan.words.control}. {wording.summary(incident)}"


def _own_site(change: Change) -> Hospital:
    return Hospital.objects.get(pk=change.actor.hospital_id or "")
