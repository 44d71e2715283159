"""Taking back the last thing that was said of a load."""

from typing import Literal, NamedTuple

from apps.core.care import Mode
from apps.core.refusals import Conflict
from apps.incidents import access, events
from apps.incidents.actions import places, roster
from apps.incidents.actions.assign import announce, expect, request_for
from apps.incidents.actions.move import current, require_all_aboard
from apps.incidents.actions.news import settle_old_news, tell_senders
from apps.incidents.actions.stays import leave_origin
from apps.incidents.actions.surges import rejoin
from apps.incidents.change import Change, action, id_of
from apps.incidents.models import Load, Patient
from apps.incidents.queries.history import last_seq_of
from apps.notifications.models import Kind


class Step(NamedTuple):
    name: Literal["departed", "arrived", "canceled"]
    event: type[events.Happening]
    truth: str


STEPS: dict[str, Step] = {
    Load.Status.DEPARTED: Step("departed", events.LoadDeparted, "has not departed"),
    Load.Status.ARRIVED: Step("arrived", events.LoadArrived, "has not arrived"),
    Load.Status.CANCELED: Step("canceled", events.LoadCanceled, "is not canceled"),
}


@action(by=access.PARTICIPANTS, even_after_end=True)
def undo(change: Change, *, load: Load, reason: str = "", step: str | None = None) -> Load:
    """Take back its last departure, arrival or cancellation.

    With `step`, only if that is the one: two people who see one slip must not undo two things.
    """
    load = current(change, load)
    if load.status not in STEPS:
        raise Conflict(f"{load} has not departed, arrived or been canceled: nothing can be undone.")
    if step and step != load.status:
        raise Conflict(f"{load} is not marked as {step} any more. It is {load.status}.")
    taken_back, kind, truth = STEPS[load.status]
    if load.status == Load.Status.ARRIVED:
        access.require_receives(change.actor, change.part, load)
        require_all_aboard(load)
        load.arrived_at = None
    else:
        access.require_sends(change.actor, change.part, load)
    if load.status == Load.Status.DEPARTED:
        load.departed_at = None
    elif load.status == Load.Status.CANCELED:
        _take_aboard_again(change, load)
    load.status = _status_by_its_times(load)
    if load.is_open:
        expect(change, load)
    load.save()
    note = change.note(reason)
    corrects = last_seq_of(load, kind, events.LoadAssigned)
    change.record(
        events.LoadUndone(load=load.pk, corrects=corrects, step=taken_back, note=id_of(note))
    )
    news = f"Correction: {load} {truth} after all."
    if taken_back != "departed":
        settle_old_news(change, load)
        _tell_receiver(change, load, news)
    tell_senders(change, Kind.MESSAGE, news, load, alarm=taken_back == "canceled" and load.is_open)
    return load


def _status_by_its_times(load: Load) -> Load.Status:
    if load.arrived_at:
        return Load.Status.ARRIVED
    if load.departed_at:
        return Load.Status.DEPARTED
    return Load.Status.ASSIGNED if load.destination_id else Load.Status.UNPLACED


def _tell_receiver(change: Change, load: Load, news: str) -> None:
    patients = list(load.patients.all())
    if load.is_open:
        request = request_for(change.incident, Mode(load.mode), patients, None)
        announce(change, load, patients, request, news=news)
    elif load.destination_id:
        change.tell.receiver(load.destination_id, Kind.MESSAGE, news, load=load)


def _take_aboard_again(change: Change, load: Load) -> None:
    incident, patients = change.incident, load.aboard
    if load.origin_id:
        leave_origin(change, load, patients)
    else:
        numbers = [patient.number for patient in patients]
        if other := incident.patients.current().filter(number__in=numbers).first():
            raise Conflict(f"{other} has since been entered again, on {other.load or 'no load'}.")
        for patient in patients:
            patient.status = Patient.Status.TRANSPORTED
    if there := load.destination_id:
        if not load.arrived_at:
            rejoin(change, [there])
        surge = incident.entries.get(hospital=there).surge
        places.occupy(change, patients, surge, there_at=load.arrived_at)
        change.recount(there)
        change.touch(there)
    Patient.objects.bulk_update(patients, [*places.COLUMNS, "status", "load", "to_move"])
    roster.flag_twins(incident, {patient.tag for patient in patients})
