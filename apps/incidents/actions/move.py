"""A load's way to its hospital. It goes on after the incident has ended."""

from datetime import datetime

from apps.core.care import Mode
from apps.core.counts import Counts
from apps.core.refusals import Conflict
from apps.incidents import access, events
from apps.incidents.actions import places, repeats, roster
from apps.incidents.actions.acknowledge import acknowledge_all
from apps.incidents.actions.assign import expect, late_after
from apps.incidents.actions.news import news_of, settle_old_news, tell_senders
from apps.incidents.actions.retime import tell_new_time
from apps.incidents.actions.stays import return_to_origin, wait_again
from apps.incidents.actions.stops import other_stops, stops_ahead
from apps.incidents.actions.times import check_time
from apps.incidents.change import Change, action, id_of
from apps.incidents.models import Load, Patient
from apps.notifications.models import Kind, Note


@action(by=access.PARTICIPANTS, even_after_end=True)
def depart(
    change: Change, *, load: Load, at: datetime | None = None, minutes: int | None = None
) -> Load:
    """`minutes` is the crew's own transport time, which replaces the estimate."""
    load = current(change, load)
    access.require_sends(change.actor, change.part, load)
    change.concerns_only(load.destination_id)
    if load.status == Load.Status.DEPARTED and minutes in {None, load.eta_minutes}:
        return load
    return mark_departed(change, load, at=at, minutes=minutes)


@action(by=access.PARTICIPANTS, even_after_end=True)
def arrive(change: Change, *, load: Load, at: datetime | None = None) -> Load:
    load = current(change, load)
    access.require_receives(change.actor, change.part, load)
    change.concerns_only(load.destination_id)
    if load.status == Load.Status.ARRIVED:
        return load
    mark_arrived(change, load, at=at)
    if load.origin_id and load.destination and not load.departed_at:  # Perhaps the wrong row.
        text = f"{load} is marked as arrived at {load.destination.spoken_name}, but not as "
        text += "departed. If it is still with you, tell control to undo that."
        rings = load.counts.red > 0
        change.tell.receiver(load.origin_id, Kind.MESSAGE, text, load=load, alarm=rings)
    return load


@action(by=access.PARTICIPANTS, even_after_end=True)
def cancel(change: Change, *, load: Load, reason: str = "", all_stops: bool = False) -> Load:
    """Give the load's places back, and tell its receiver not to expect it.

    Of a split bus that is one stop, or `all_stops` that it has yet to reach.
    """
    load = current(change, load)
    access.require_sends(change.actor, change.part, load)
    ahead = stops_ahead(load)
    for each in (load, *ahead) if all_stops else (load,):
        if each.status != Load.Status.CANCELED:
            mark_canceled(change, each, reason=reason, goes_on=bool(ahead) and not all_stops)
    return load


def mark_departed(
    change: Change, load: Load, *, at: datetime | None, minutes: int | None = None
) -> Load:
    check_time(change, at, field="at")
    was = load.due_at
    if load.status != Load.Status.DEPARTED:
        load.move_to(Load.Status.DEPARTED)
    load.departed_at = at or load.departed_at or change.now
    if minutes is not None:
        load.eta_minutes, load.own_minutes = minutes, True
    expect(change, load)
    load.save()
    change.record(events.LoadDeparted(load=load.pk, at=load.departed_at, minutes=minutes))
    if minutes is not None:
        tell_new_time(change, load, was=was, text=f"By its crew's word, {load} is due at")
    _take_other_stops_along(change, load, at=load.departed_at)
    return load


def _take_other_stops_along(change: Change, load: Load, *, at: datetime) -> None:
    stops = other_stops(load) if load.mode == Mode.BUS else []
    if waiting := [each for each in stops if each.status == Load.Status.ASSIGNED]:
        change.concerned = None
        mark_departed(change, waiting[0], at=max(at, waiting[0].assigned_at))  # And so the rest.


def mark_arrived(change: Change, load: Load, *, at: datetime | None) -> Load:
    check_time(change, at, field="at", departed_at=load.departed_at)
    load.move_to(Load.Status.ARRIVED)
    load.arrived_at, load.late_at = at or change.now, None
    latest = late_after(change, load)
    load.late = latest is not None and load.arrived_at >= latest
    if news_of(change, load).open().filter(kind=Kind.INBOUND).exists():
        load.unheard_in = change.incident.entries.get(
            hospital=load.destination_id or ""
        ).surge.round
    load.save()
    change.record(events.LoadArrived(load=load.pk, at=load.arrived_at))
    if load.origin_id:
        wait_again(change, load, load.patients.all())
    if load.destination_id == change.actor.hospital_id:
        acknowledge_all(change, news_of(change, load).open().filter(kind=Kind.INBOUND))
    # So soon that it may be the wrong row, and its crew may not know where to go.
    is_early = load.due_at and load.due_at - load.arrived_at > load.arrived_at - load.timed_from
    settle_old_news(change, load, but_orders=bool(is_early))
    _take_other_stops_along(change, load, at=load.departed_at or load.assigned_at)
    return load


def mark_canceled(change: Change, load: Load, *, reason: str, goes_on: bool = False) -> None:
    was_there = load.may_be_canceled and not load.is_open
    if was_there:
        require_all_aboard(load)
        load.status = Load.Status.CANCELED
    else:
        load.move_to(Load.Status.CANCELED)
    load.late_at = None
    load.save()
    note, counts = change.note(reason), load.counts
    patients = list(load.patients.select_related("surge"))
    places.vacate(change, patients, were_there=was_there)
    if load.origin_id:
        return_to_origin(change, load, patients)
        wait_again(change, load, patients)
    else:
        Patient.objects.bulk_update(patients, places.COLUMNS)
        load.patients.update(status=Patient.Status.WITHDRAWN, duplicate_tag=False)
        roster.flag_twins(change.incident, {patient.tag for patient in patients})
    change.record(
        events.LoadCanceled(
            load=load.pk, counts=counts, former=load.destination_id, note=id_of(note)
        )
    )
    settle_old_news(change, load)
    repeats.settle_doubts(change, load, load.unit)
    _tell_of_canceling(change, load, counts, note=note, was_there=was_there, goes_on=goes_on)


def _tell_of_canceling(
    change: Change, load: Load, counts: Counts, *, note: Note | None, was_there: bool, goes_on: bool
) -> None:
    """After a double entry, the usual words would call off the load that is real."""
    say, others = change.plan.words.say, repeats.loads_of(change.incident, load.unit)
    text = f"{load} with {say(counts)} is canceled."
    only = f"Only its other entry, of {say(counts)}, is canceled."
    if there := load.destination_id:
        theirs = (
            f"{text} It was entered by mistake."
            if was_there
            else repeats.called_off(change, load, there, text)
        )
        coming = sum((each.counts for each in others if each.destination_id == there), Counts())
        if coming.total:
            theirs = f"{load} is STILL COMING, with {say(coming)}. {only}"
        change.tell.receiver(
            there, Kind.CANCELED, theirs, load=load, note=note, alarm=not was_there
        )
    if others:
        text = f"{load} STILL GOES, with {say(others[-1].counts)}: {others[-1].route} {only}"
    if load.origin:
        text += f" Those patients stay at {load.origin.spoken_name}."
    if goes_on:
        text += " The bus STILL GOES to its other stops."
    if load.origin and change.incident.ended_at:  # No concern may speak of them now.
        stranded = f"{text} Reopen the incident to move them."
        change.tell.control(Kind.ESCALATION, stranded, alarm=True)
    tell_senders(change, Kind.CANCELED, text, load, alarm=not was_there)


def current(change: Change, load: Load) -> Load:
    """The load as it is now that its incident is locked."""
    return change.incident.loads.get(pk=load.pk)


def require_all_aboard(load: Load) -> None:
    if moved := [patient for patient in load.aboard if patient.load_id != load.pk]:
        raise Conflict(f"{moved[0]} has since been put on {moved[0].load}. Cancel that first.")
