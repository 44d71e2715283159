"""Putting right what was entered of a load. The record keeps the slip beside its correction."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from apps.allocation import Basis, Casualty, Request, Row
from apps.allocation.concerns import Trouble
from apps.allocation.rules import barred, misses_center, misses_decon
from apps.core.care import Mode
from apps.core.counts import Counts, Triage
from apps.core.refusals import Conflict, Refusal
from apps.core.text import listing
from apps.incidents import access, events
from apps.incidents.actions import places, repeats, roster
from apps.incidents.actions.assign import announce, expect, explain, request_for, sheet_for
from apps.incidents.actions.divert import ranking_for, request_of, send_elsewhere
from apps.incidents.actions.move import current, require_all_aboard
from apps.incidents.actions.news import news_of, tell_senders
from apps.incidents.actions.roster import PatientDetails
from apps.incidents.actions.stops import minutes_to
from apps.incidents.change import Change, action
from apps.incidents.models import Load, Patient
from apps.incidents.queries.history import last_seq_of
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind
from apps.regions.models import Hospital, hospital_key

MUCH_NEARER_MINUTES = 30


@action(by=access.PARTICIPANTS, even_after_end=True)
def correct_load(
    change: Change,
    *,
    load: Load,
    unit: str | None = None,
    mode: Mode | None = None,
    patients: Sequence[PatientDetails] | None = None,
    numbers: Sequence[int] | None = None,
) -> Load:
    """`patients` is everyone aboard. Those who were there keep their numbers, and their details
    unless others are given. `numbers` says who the first of them are, and that the rest are new.

    The load keeps its destination unless it cannot go there, or has yet to leave and turns out to
    need a center, decon, a red place or a much nearer hospital."""
    load = current(change, load)
    access.require_sends(change.actor, change.part, load)
    if load.status == Load.Status.CANCELED:
        raise Conflict(f"{load} is canceled. Undo that first.")
    known = _faults(change, load)
    was = request_for(change.incident, Mode(load.mode), list(load.patients.all()), None)
    is_changed = _correct(change, load, unit=unit, mode=mode, patients=patients, numbers=numbers)
    if is_changed and _is_better_elsewhere(change, load, known=known, was=was):
        send_elsewhere(change, load, reason="The load was corrected.")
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
    if _faults(change, load) - known - _faults(change, load, at=row):
        return True
    if here is None or not _is_free(load):
        return False
    is_far = (here.minutes or 0) - (best.minutes or 0) > MUCH_NEARER_MINUTES
    is_wrong = is_far or (load.counts.red > 0 and not here.allowed)
    return is_wrong and _gist(request_of(change.incident, load)) != _gist(was)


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
    _correct(change, load, mode=mode, patients=patients)
    is_asked_anew = bool(requested) and hospital_key(requested or "") != hospital_key(
        load.requested
    )
    if destination:
        if destination != load.destination:
            send_elsewhere(change, load, reason=reason, chosen=destination)
    elif is_asked_anew or request_of(change.incident, load) != was:
        ranking = ranking_for(change.incident, load, requested=requested)
        best, is_hers = ranking.advice.best, load.basis == Basis.OVERRIDE
        option, now = (
            ranking.advice.option_for(load.destination_id or ""),
            request_of(change.incident, load),
        )
        stands = option and option.allowed and not is_asked_anew and _gist(now) == _gist(was)
        if best and best.hospital != load.destination_id and not (is_hers or stands):
            send_elsewhere(change, load, reason="The load was sent again.", requested=requested)
        else:
            explain(change, load, now, ranking, option)
            load.save()
    return load


def _gist(load: Request) -> tuple[Mode, list[Casualty]]:
    """What chooses a hospital."""
    return load.mode, [patient for patient in load.patients if patient.is_urgent]


def _correct(
    change: Change,
    load: Load,
    *,
    unit: str | None = None,
    mode: Mode | None = None,
    patients: Sequence[PatientDetails] | None = None,
    numbers: Sequence[int] | None = None,
) -> bool:
    """Say whether anything differed."""
    was, former = (load.unit, load.mode), load.counts
    load.unit, load.mode = unit or load.unit, mode or load.mode
    doubts = None if patients is None else _correct_patients(change, load, patients, numbers)
    if was == (load.unit, load.mode) and doubts is None:
        return False
    load.save()
    restate(change, load, former=former, former_unit=was[0], doubts=doubts or [])
    if was[0] != load.unit:
        repeats.settle_doubts(change, load, was[0])
    return True


def restate(
    change: Change,
    load: Load,
    *,
    former: Counts,
    former_unit: str,
    doubts: Sequence[str] = (),
    split: bool = False,
) -> None:
    """Record the load as it is now, and tell everyone who was told how it was."""
    incident, say = change.incident, change.plan.words.say
    patients = load.aboard
    if load.is_open and load.counts.total:
        _explain_again(change, load)
    load.warnings += [each for each in doubts if each not in load.warnings]
    load.save()
    change.record(
        events.LoadCorrected(
            load=load.pk,
            corrects=last_seq_of(load, events.LoadAssigned, events.TransferAssigned),
            unit=load.unit,
            mode=Mode(load.mode),
            patients=tuple(patient.as_casualty(incident) for patient in patients),
            numbers=tuple(patient.number for patient in patients),
            former=former,
            over_tally=load.over_tally,
            eta_minutes=load.eta_minutes,
            split=split,
        )
    )
    news = f"{'Changed' if split else 'Correction'}: not {former_unit} with {say(former)}."
    if (former_unit, former) == (load.unit, load.counts):
        news = "Correction:"
    namesakes = repeats.loads_of(incident, former_unit) if former_unit != load.unit else []
    if any(it != load and it.destination_id == load.destination_id for it in namesakes):
        news = f"Correction: {former_unit} is STILL COMING. Its second entry was another unit."
    text = f"{news} {load} has {say(load.counts)}."
    if there := load.destination_id:
        change.recount(there)
        if load.is_open:
            settle(news_of(change, load).filter(kind=Kind.INBOUND), at=change.now)
            announce(
                change,
                load,
                patients,
                request_for(incident, Mode(load.mode), patients, None),
                news=news,
            )
        else:
            change.tell.receiver(there, Kind.MESSAGE, text, load=load)
    tell_senders(change, Kind.MESSAGE, text, load, alarm=False)


def _explain_again(change: Change, load: Load) -> None:
    ranking = ranking_for(change.incident, load)
    option = ranking.advice.option_for(load.destination_id or "")
    if option and option != ranking.advice.best:
        option = replace(option, reasons=(*option.reasons, "as first given"))
    explain(change, load, request_of(change.incident, load), ranking, option)
    if option and option.minutes is not None and not load.own_minutes:
        minutes = minutes_to(change.incident, load, direct=option.minutes)
        if minutes != load.eta_minutes:
            load.eta_minutes = load.promised_minutes = minutes
            expect(change, load)


def _correct_patients(
    change: Change, load: Load, details: Sequence[PatientDetails], numbers: Sequence[int] | None
) -> list[str] | None:
    """Return warnings about tags, or None if nothing differed."""
    if load.origin_id:
        raise Refusal(
            "Cancel the transfer, and ask again with the right patients.", field="patients"
        )
    require_all_aboard(load)
    incident, said = change.incident, roster.aboard(change.incident, details)
    there = list(load.patients.select_related("surge"))
    pairs = _matched(said, there) if numbers is None else _numbered(numbers, there)
    edits = {pairs[place]: roster.edit(change, pairs[place], details[place]) for place in pairs}
    new = [patient for place, patient in enumerate(said) if place not in pairs]
    gone = [patient for patient in there if patient not in edits and patient.triage != Triage.BLACK]
    if not (new or gone or any(edits.values())):
        return None
    recolored = [patient for patient, former in edits.items() if "triage" in former]
    surge = there[0].surge
    places.vacate(change, [*gone, *recolored], were_there=load.arrived_at is not None)
    if surge:
        surge.refresh_from_db()
        places.occupy(change, [*new, *recolored], surge, there_at=load.arrived_at)
    for patient in recolored:
        patient.first_triage = patient.placed_as = patient.triage
    for patient in gone:
        patient.status, patient.load, patient.duplicate_tag = Patient.Status.WITHDRAWN, None, False
    for patient in there:
        patient.save()
    # Nobody ever wore these numbers, so the log need not skip them.
    while incident.last_patient in {patient.number for patient in gone}:
        incident.last_patient -= 1
    roster.enroll(change, new, load=load, status=Patient.Status.TRANSPORTED)
    tags = {each.tag for each in (*there, *new)} | {each.get("tag", "") for each in edits.values()}
    return roster.about_twins(incident, tags)


def _numbered(numbers: Sequence[int], there: list[Patient]) -> dict[int, Patient]:
    known = {patient.number: patient for patient in there}
    if gone := [str(number) for number in numbers if number not in known]:
        raise Conflict(f"Patient {listing(gone)} is no longer on this load.")
    return {place: known[number] for place, number in enumerate(numbers)}


def _matched(said: list[Patient], there: list[Patient]) -> dict[int, Patient]:
    """Who each of those said is, by place: by the tag, else by the color, else in order.

    Another tag and another color together are another person. Only a tag names one who has died.
    """
    pairs: dict[int, Patient] = {}
    for is_same in (
        lambda one, other: one.tag and one.tag == other.tag,
        lambda one, other: one.triage == other.triage and not (one.tag and other.tag),
        lambda one, other: one.triage == other.triage,
        lambda one, other: not (one.tag and other.tag) and other.triage != Triage.BLACK,
    ):
        for place, one in enumerate(said):
            free = (other for other in there if other not in pairs.values())
            if place not in pairs and (other := next(filter(partial(is_same, one), free), None)):
                pairs[place] = other
    return pairs
