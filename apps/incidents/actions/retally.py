"""Putting right a tally that was mistyped, or entered on the wrong hospital."""

from apps.accounts.actors import Actor
from apps.allocation import Source
from apps.core.counts import Counts
from apps.core.refusals import Conflict
from apps.incidents import access, events
from apps.incidents.actions.close import close_again
from apps.incidents.actions.decon import take_back_decon
from apps.incidents.actions.places import shift_known
from apps.incidents.actions.poll import ask, entry_for
from apps.incidents.actions.retell import retell
from apps.incidents.actions.tally import count_afresh
from apps.incidents.change import Change, action
from apps.incidents.models import Event, Load, Patient, SheetEntry, Surge
from apps.incidents.models.load import LoadQuerySet
from apps.incidents.queries.history import (
    had_answered_before,
    last_call_to,
    last_phoned_in,
    last_word,
)
from apps.incidents.queries.sheet import default_rank, new_surge
from apps.regions.models import Hospital


@action(by=access.HOSPITALS)
def correct_tally(
    change: Change, *, tally: Counts, hospital: Hospital | None = None, of: int | None = None
) -> SheetEntry:
    """Say what the last tally should have been. Those sent since still count against it.

    With `of`, only if the last is still that round's.
    """
    entry = entry_for(change, hospital, is_answer=True)
    _require_a_tally(entry, of, to="correct")
    if not tally.total:
        close_again(change, entry)
    _correct(change, entry, tally)
    change.concerns_only(entry.hospital_id)
    return entry


def _correct(change: Change, entry: SheetEntry, tally: Counts) -> None:
    surge = entry.surge
    change.record(
        events.TallyCorrected(
            hospital=entry.hospital_id, tally=tally, former=surge.tally, known=surge.known
        )
    )
    surge.tally = tally
    surge.save(update_fields=["tally"])
    change.touch(entry.hospital_id)


@action(by=access.HOSPITALS, only_live=True)
def withdraw_tally(
    change: Change, *, hospital: Hospital | None = None, of: int | None = None
) -> SheetEntry:
    """Take back a tally that was entered on the wrong hospital, and ask that one again.

    Meanwhile its tally before that one stands, or else its default. A call that was recorded
    with the tally is taken back too, and so is an answer on decon. If someone else's tally has
    replaced the slip already, that one stands.
    """
    entry = entry_for(change, hospital, is_answer=True)
    _require_a_tally(entry, of, to="take back")
    if not (slip := own_tally(change.actor, entry)):
        raise Conflict(f"{last_tally_in_words(entry)} None was entered for it in this incident.")
    call = last_call_to(change.incident, entry.hospital_id)
    if call and call.at == slip.at:
        retell(change, entry.hospital_id, call)
    if is_replaced(change.actor, entry):
        take_back_decon(change, entry, said_at=slip.at)
        ask(change, [entry.hospital_id], why="its tally was taken back", by=change.actor)
    else:
        take_back_tally(change, entry)
    return entry


def take_back_tally(change: Change, entry: SheetEntry) -> None:
    surge = entry.surge
    slip = last_word(surge, events.TallyReported)
    if slip and slip.at == surge.tally_at:  # Else it has been taken back already.
        close_again(change, entry)
        take_back_decon(change, entry, said_at=slip.at)
    # A transfer opened no place under that tally, and so opens none without it.
    transfers = _transfers_under_the_last(surge)
    capacity = surge.known - surge.excess - sum((each.unopened for each in transfers), Counts())
    if had_answered_before(surge):
        _correct(change, entry, (capacity - surge.known).at_least_zero())
        if earlier := last_word(surge, events.TallyReported, but=slip):
            surge.tally_at = earlier.at
            surge.save(update_fields=["tally_at"])
            change.recount(surge.hospital_id)
    else:
        sharing = surge.entries.select_related("incident")
        default = max((new_surge(it.incident, entry.hospital) for it in sharing), key=default_rank)
        change.record(
            events.TallyWithdrawn(
                hospital=surge.hospital_id, tally=default.tally, former=surge.tally
            )
        )
        surge.source, surge.default_source = Source.PENDING, default.default_source
        surge.tally, surge.tally_at, surge.heard = default.tally, None, False
        count_afresh(change, surge, Patient.objects.none())
        transfers.update(origin_round=surge.round)  # So that one which is canceled is put back.
        if capacity != surge.tally:
            shift_known(surge, capacity - surge.tally)
            change.recount(surge.hospital_id)
    ask(change, [entry.hospital_id], why="its tally was taken back", by=change.actor)


def _transfers_under_the_last(surge: Surge) -> LoadQuerySet:
    return Load.objects.filter(
        incident__in=surge.entries.values("incident"),
        origin=surge.hospital_id,
        origin_round=surge.round,
    ).exclude(status=Load.Status.CANCELED)


def last_tally_in_words(entry: SheetEntry) -> str:
    incident, last = entry.incident, last_word(entry.surge, events.TallyReported)
    name, tally = entry.hospital.spoken_name, incident.plan.words.say_tally(entry.surge.tally)
    whose = f", entered by {last.actor} at {incident.clock_time(last.at)}" if last else ""
    return f"The last tally of {name} is {tally}{whose}."


def own_tally(actor: Actor, entry: SheetEntry) -> Event | None:
    """The one that she would mean to take back."""
    if actor.hospital_id == entry.hospital_id:
        return last_word(entry.surge, events.TallyReported)
    return last_phoned_in(entry)


def is_replaced(actor: Actor, entry: SheetEntry) -> bool:
    return own_tally(actor, entry) != last_word(entry.surge, events.TallyReported)


def _require_a_tally(entry: SheetEntry, of: int | None, *, to: str) -> None:
    if entry.surge.source != Source.REPORTED:
        raise Conflict(f"{entry.hospital.spoken_name} has given no tally to {to}.")
    if of not in {None, entry.surge.round}:
        raise Conflict(
            f"A newer one has just come, so nothing was changed. {last_tally_in_words(entry)}"
        )
