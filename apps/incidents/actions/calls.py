"""Phoning a hospital that has not seen its alarms. Several people can work the list at once."""

from functools import partial

from apps.allocation import Source
from apps.core.counts import Counts
from apps.core.refusals import Conflict, Forbidden
from apps.incidents import access, events
from apps.incidents.actions.acknowledge import acknowledge_all, notifications_of, told_to
from apps.incidents.actions.decon import take_back_decon, take_decon
from apps.incidents.actions.poll import ask, entry_for
from apps.incidents.actions.retally import take_back_tally
from apps.incidents.actions.retell import retell
from apps.incidents.actions.tally import take_tally
from apps.incidents.change import Change, action
from apps.incidents.models import Incident
from apps.incidents.queries.history import last_call_to
from apps.notifications import addresses
from apps.regions.models import Hospital


@action(by=access.CALLERS, even_after_end=True, follow=False)
def take_call(change: Change, *, hospital: Hospital) -> Incident:
    """Show the others that this call is being made."""
    _require_may_call(change)
    _mark(change, hospital, unanswered=False)
    return change.incident


@action(by=access.CALLERS, even_after_end=True)
def record_call(
    change: Change,
    *,
    hospital: Hospital,
    reached: bool = True,
    seen: int | None = None,
    tally: Counts | None = None,
    decon: bool | None = None,
) -> Incident:
    """Say that the hospital has been told all of its line, up to its notification `seen`."""
    _require_may_call(change)
    entry_of = partial(entry_for, change, hospital, for_control=not change.incident.control_id)
    change.record(events.CallMade(hospital=hospital.pk, reached=reached))
    if not reached:
        _mark(change, hospital, unanswered=True)
        about = notifications_of(change.incident).filter(
            cause__inbox=addresses.receiver(hospital.pk)
        )
        acknowledge_all(change, about.open().filter(inbox=addresses.of(change.actor)))
        return change.incident
    change.incident.calls.filter(hospital=hospital).delete()
    told = told_to(change.incident, hospital.pk).open()
    acknowledge_all(change, told if seen is None else told.filter(seq__lte=seen))
    if tally is not None and not change.incident.is_over:
        take_tally(change, entry_of(is_answer=True), tally, seen=seen, from_call_list=True)
    if decon is not None and not change.incident.is_over:
        take_decon(change, entry_of(), able=decon)
    change.concerns_only(hospital.pk)
    return change.incident


@action(by=access.COMMAND, even_after_end=True)
def withdraw_call(change: Change, *, hospital: Hospital) -> Incident:
    """Take back its last call, with any tally that was taken then. It is on the list again."""
    incident = change.incident
    _require_may_call(change)
    if not (call := last_call_to(incident, hospital.pk)):
        raise Conflict(f"No call to {hospital.spoken_name} is recorded.")
    was_polled = retell(change, hospital.pk, call)
    entry = incident.entries.select_related("hospital", "surge").filter(hospital=hospital).first()
    if entry and not incident.ended_at:
        if entry.surge.source == Source.REPORTED and entry.surge.tally_at == call.at:
            take_back_tally(change, entry)
            return incident
        take_back_decon(change, entry, said_at=call.at)
        owes_decon = incident.contaminated and entry.surge.decon is None
        if was_polled and (owes_decon or entry.surge.source != Source.REPORTED):
            ask(change, [hospital.pk], why="its call was taken back", by=change.actor)
    return incident


def _require_may_call(change: Change) -> None:
    if change.part is access.Part.SCENE and change.incident.control_id:
        raise Forbidden("Control makes the calls now. Tell control.")


def _mark(change: Change, hospital: Hospital, *, unanswered: bool) -> None:
    mark = {"by": change.actor.name, "at": change.now, "unanswered": unanswered}
    change.incident.calls.update_or_create(hospital=hospital, defaults=mark)
    change.concerns_only(None)
