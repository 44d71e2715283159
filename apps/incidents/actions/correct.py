"""Correcting a load, and whether it then goes elsewhere."""

from collections.abc import Sequence

from apps.allocation import Basis, Casualty, Request, Row
from apps.allocation.policies import MUCH_NEARER_MINUTES
from apps.allocation.rules import barred, misses_center, misses_decon
from apps.allocation.troubles import Trouble
from apps.core.care import Mode
from apps.core.refusals import Conflict
from apps.incidents import access
from apps.incidents.actions.assign import explain, request_for, sheet_for
from apps.incidents.actions.divert import ranking_for, request_of, send_elsewhere
from apps.incidents.actions.move import current
from apps.incidents.actions.restate import put_right
from apps.incidents.actions.roster import PatientDetails
from apps.incidents.change import Change, action
from apps.incidents.models import Load
from apps.regions.models import Hospital, hospital_key


@action(by=access.PARTICIPANTS, even_after_end=True)
def correct_load(
    change: Change,
    *,
    load: Load,
    unit: str | None = None,
    mode: Mode | None = None,
    patients: Sequence[PatientDetails] | None = None,
    numbers: Sequence[int] | None = None,
    without: Sequence[int] = (),
) -> Load:
    """`patients` is everyone aboard. Those who were there keep their numbers, and their details
    unless others are given. `numbers` says who the first of them are, and that the rest are new.
    A transfer can only go `without` some, by their ids, who then stay where they were.

    The load keeps its destination unless it cannot go there, or has yet to leave and turns out to
    need a center, decon, a red place or a much nearer hospital."""
    load = current(change, load)
    access.require_sends(change.actor, change.part, load)
    if load.status == Load.Status.CANCELED:
        raise Conflict(f"{load} is canceled. Undo that first.")
    known = _faults(change, load)
    was = request_for(change.incident, Mode(load.mode), list(load.patients.all()), None)
    is_changed = put_right(
        change, load, unit=unit, mode=mode, patients=patients, numbers=numbers, without=without
    )
    if is_changed and _is_better_elsewhere(change, load, known=known, was=was):
        send_elsewhere(
            change, load, reason="The load was corrected.", unasked=True, as_told=was.counts
        )
    return load


def _is_better_elsewhere(change: Change, load: Load, *, known: set[Trouble], was: Request) -> bool:
    """`known` are its faults, and `was` its request, before the correction."""
    if not (load.is_under_way and load.counts.total):
        return False
    requested = load.requested if load.basis == Basis.REQUESTED else None
    ranking = ranking_for(change.incident, load, requested=requested)
    best, here = ranking.advice.best, ranking.advice.option_for(load.destination_id or "")
    if best is None or best == here:
        return False
    row = next(row for row in ranking.rows if row.id == best.hospital)
    faults, there = _faults(change, load), _faults(change, load, at=row)
    if faults - known - there:
        return True
    if here is None or not _is_free(load) or (there - faults and load.mode == was.mode):
        return False
    request = request_of(change.incident, load)
    is_far = (here.minutes or 0) - (best.minutes or 0) > MUCH_NEARER_MINUTES[request.most_urgent]
    is_wrong = is_far or (load.counts.red > 0 and not here.allowed)
    return is_wrong and _gist(request) != _gist(was)


def _is_free(load: Load) -> bool:
    return load.status in Load.AT_THE_SCENE and load.basis != Basis.OVERRIDE


def _faults(change: Change, load: Load, *, at: Row | None = None) -> set[Trouble]:
    """What would be cause to send it elsewhere unasked, from its destination or from `at`."""
    if not (load.is_under_way and load.counts.total):
        return set()
    if at is None:
        if not (line := sheet_for(change.incident, load.origin).line(load.destination_id)):
            return set()
        at = line.row
    request, trauma = request_of(change.incident, load), change.incident.situation.trauma
    is_free = _is_free(load)
    found = {
        Trouble.BARRED: barred(at, request),
        Trouble.NO_DECON: is_free and misses_decon(at, request),
        Trouble.NO_CENTER: is_free and misses_center(at, request, trauma=trauma),
    }
    return {trouble for trouble, is_so in found.items() if is_so}


def send_again(
    change: Change,
    load: Load,
    *,
    patients: Sequence[PatientDetails],
    mode: Mode,
    requested: str | None,
    destination: Hospital | None,
    reason: str,
) -> Load:
    """A request is a repeat only if it is identical. Else it is corrected, and advised anew."""
    was = request_of(change.incident, load)
    put_right(change, load, mode=mode, patients=patients)
    is_asked_anew = bool(requested) and hospital_key(requested or "") != hospital_key(
        load.requested
    )
    if destination:
        if destination != load.destination:
            send_elsewhere(change, load, reason=reason, chosen=destination, as_told=was.counts)
    elif is_asked_anew or request_of(change.incident, load) != was:
        ranking = ranking_for(change.incident, load, requested=requested)
        best, is_hers = ranking.advice.best, load.basis == Basis.OVERRIDE
        option, now = (
            ranking.advice.option_for(load.destination_id or ""),
            request_of(change.incident, load),
        )
        stands = option and option.allowed and not is_asked_anew and _gist(now) == _gist(was)
        if best and best.hospital != load.destination_id and not (is_hers or stands):
            send_elsewhere(
                change,
                load,
                reason="The load was sent again.",
                requested=requested,
                as_told=was.counts,
            )
        else:
            explain(change, load, now, ranking, option)
            load.save()
    return load


def _gist(load: Request) -> tuple[Mode, list[Casualty], bool, bool]:
    """What chooses a hospital. A green does too, by being an adult or contaminated."""
    urgent = [patient for patient in load.patients if patient.is_urgent]
    return load.mode, urgent, load.only_children, load.contaminated
