"""A load's way to its hospital. It goes on after the incident has ended."""

from datetime import datetime

from django.db.models import Q

from apps.core.care import Mode
from apps.core.refusals import Conflict, Forbidden, Refusal
from apps.incidents import access, events
from apps.incidents.actions import roster
from apps.incidents.actions.acknowledge import acknowledge_all, notifications_of
from apps.incidents.actions.assign import (
    announce,
    assign,
    expect,
    late_after,
    request_for,
)
from apps.incidents.actions.send import check_time
from apps.incidents.change import Change, action, id_of
from apps.incidents.models import Load, Patient
from apps.notifications import addresses
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind, NotificationQuerySet
from apps.regions.models import Hospital


@action(by=access.COMMAND, even_after_end=True)
def depart(change: Change, *, load: Load, at: datetime | None = None) -> Load:
    load = _current(change, load)
    if load.status != Load.Status.DEPARTED:
        check_time(change, at, field="at")
        load.move_to(Load.Status.DEPARTED)
        load.departed_at = at or change.now
        expect(change, load)
        load.save()
        change.record(events.LoadDeparted(load=load.pk, at=load.departed_at))
    change.concerns_only(load.destination_id)
    return load


@action(by=access.PARTICIPANTS, even_after_end=True)
def arrive(change: Change, *, load: Load, at: datetime | None = None) -> Load:
    load = _current(change, load)
    is_receiver = load.destination_id == change.actor.hospital_id
    if not is_receiver and change.part not in access.COMMAND:
        raise Forbidden(f"{load} is not coming to you.")
    if load.status != Load.Status.ARRIVED:
        check_time(change, at, field="at", departed_at=load.departed_at)
        load.move_to(Load.Status.ARRIVED)
        load.arrived_at, load.late_at = at or change.now, None
        latest = late_after(change, load)
        load.late = latest is not None and load.arrived_at >= latest
        load.save()
        change.record(events.LoadArrived(load=load.pk, at=load.arrived_at))
        if is_receiver:
            acknowledge_all(change, _news_of(change, load).open().filter(kind=Kind.INBOUND))
        _settle_old_news(change, load)
    change.concerns_only(load.destination_id)
    return load


@action(by=access.COMMAND, even_after_end=True)
def cancel(change: Change, *, load: Load, reason: str = "") -> Load:
    """Give the load's places back, and tell its receiver not to expect it."""
    load = _current(change, load)
    if load.status == Load.Status.CANCELED:
        return load
    load.move_to(Load.Status.CANCELED)
    load.late_at = None
    load.save()
    note, counts = change.note(reason), load.counts
    load.patients.update(status=Patient.Status.WITHDRAWN, surge=None, duplicate_tag=False)
    roster.flag_twins(change.incident, {patient.tag for patient in load.patients.all()})
    change.record(
        events.LoadCanceled(
            load=load.pk, counts=counts, former=load.destination_id, note=id_of(note)
        )
    )
    _settle_old_news(change, load)
    text = f"{load} with {change.plan.words.say(counts)} is canceled."
    if load.destination_id:
        text_there = f"{text} Do not expect it."
        change.tell.receiver(
            load.destination_id, Kind.CANCELED, text_there, load=load, note=note, alarm=True
        )
    _tell_other_end(change, Kind.CANCELED, text, load)
    return load


@action(by=access.COMMAND, even_after_end=True)
def divert(change: Change, *, load: Load, reason: str, destination: Hospital | None = None) -> Load:
    """Send a load elsewhere. Control's `destination` is an override, and the scene's a request."""
    load = _current(change, load)
    former, is_control = load.destination, change.part is access.Part.CONTROL
    if not load.is_under_way and load.status != Load.Status.UNPLACED:
        raise Conflict(f"{load} cannot be diverted: it is {load.status}.")
    if destination and destination == former:
        raise Refusal(f"{load} is going to {former} already.", field="destination")
    patients = list(load.patients.all())
    requested = destination.pk if destination and not is_control else None
    request = request_for(change.incident, Mode(load.mode), patients, requested)
    if not request.patients:
        raise Conflict(f"{load} has no living patient. Cancel it instead.")
    chosen = destination if is_control else None
    decision, surge = assign(change, load, request, chosen=chosen, overruled=True)
    if surge is None:
        raise Conflict(f"No other hospital can take {load}. Control can name one all the same.")
    load.diverted_at = change.now
    expect(change, load)
    load.save()
    load.patients.update(surge=surge)
    note = change.note(reason)
    change.record(
        events.LoadDiverted(
            load=load.pk,
            counts=request.counts,
            former=former.pk if former else None,
            decision=decision,
            note=id_of(note),
        )
    )
    _settle_old_news(change, load)
    if former:
        text = f"{load} with {change.plan.words.say(request.counts)} is diverted. Do not expect it."
        change.tell.receiver(former.pk, Kind.DIVERTED, text, load=load, note=note, alarm=True)
    announce(change, load, patients, request)
    _tell_other_end(change, Kind.DIVERTED, f"New destination: {load.spoken}", load)
    return load


def _tell_other_end(change: Change, kind: Kind, text: str, load: Load) -> None:
    """The scene must pass it on to the crew, so for the scene it is an alarm."""
    if change.part is access.Part.CONTROL:
        change.tell.scene(kind, text, load=load, alarm=not change.incident.ended_at)
    elif change.incident.control_id:
        change.tell.control(kind, text, load=load)


def _current(change: Change, load: Load) -> Load:
    """The load as it is now that its incident is locked."""
    return change.incident.loads.get(pk=load.pk)


def _settle_old_news(change: Change, load: Load) -> None:
    """All that was said of the load is overtaken, but that a hospital it left must not wait."""
    news = _news_of(change, load)
    told_anew = [addresses.scene(change.incident.region_id)]
    told_anew += [addresses.receiver(load.destination_id)] if load.destination_id else []
    still_true = news.filter(kind=Kind.DIVERTED, alarm=True).exclude(inbox__in=told_anew)
    settle(news.exclude(Q(pk__in=still_true) | Q(cause__in=still_true)), at=change.now)


def _news_of(change: Change, load: Load) -> NotificationQuerySet:
    return notifications_of(change.incident).filter(load=load.pk)
