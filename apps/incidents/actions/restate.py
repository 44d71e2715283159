"""Storing a corrected load, and telling everyone who was told how it was."""

from collections.abc import Sequence
from dataclasses import replace

from apps.core.care import Mode
from apps.core.counts import Counts
from apps.incidents import events, wording
from apps.incidents.access import Part
from apps.incidents.actions import repeats
from apps.incidents.actions.assign import announce_again, expect, explain, rank_for, sheet_for
from apps.incidents.actions.divert import request_of
from apps.incidents.actions.manifest import correct_patients
from apps.incidents.actions.news import news_of, order_again, orders_for, tell_senders
from apps.incidents.actions.roster import PatientDetails
from apps.incidents.actions.stays import leave_behind
from apps.incidents.actions.stops import about_other_stops, minutes_to, route_of
from apps.incidents.change import Change
from apps.incidents.models import Load
from apps.incidents.queries.history import last_seq_of
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind, Notification


def put_right(
    change: Change,
    load: Load,
    *,
    unit: str | None = None,
    mode: Mode | None = None,
    patients: Sequence[PatientDetails] | None = None,
    numbers: Sequence[int] | None = None,
    without: Sequence[int] = (),
) -> bool:
    """Say whether anything differed."""
    was, former = (load.unit, load.mode), load.counts
    load.unit, load.mode = unit or load.unit, mode or load.mode
    doubts = None if patients is None else correct_patients(change, load, patients, numbers)
    if without:
        leave_behind(change, load, without)
    elif was == (load.unit, load.mode) and doubts is None:
        return False
    load.save()
    doubts = doubts or []
    if load.counts.total > former.total and (others := about_other_stops(load, change.plan.words)):
        whole = sum(each.counts.total for each in route_of(load))
        doubts = [f"{others} That makes {whole} in all. If it is too many, correct it.", *doubts]
    restate(change, load, former=former, former_unit=was[0], doubts=doubts)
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
    is_dirty = any(patient.as_casualty(incident).contaminated for patient in patients)
    text = f"{news} {load} has {say(load.counts)}." + f" {wording.NOT_DECONNED}" * is_dirty
    if there := load.destination_id:
        change.recount(there)
        if load.is_open:
            announce_again(change, load, patients, news=news)
        else:
            change.tell.receiver(there, Kind.MESSAGE, text, load=load, alarm=is_dirty)
    _tell_senders_again(change, load, text, is_renamed=former_unit != load.unit)


def _tell_senders_again(change: Change, load: Load, text: str, *, is_renamed: bool) -> None:
    """An order that is still ringing is out of date, and one may have gone to the wrong crew."""
    turns = news_of(change, load).filter(kind=Kind.DIVERTED)
    unheard = orders_for(change, load).open()
    if load.is_under_way and (unheard.exists() or (is_renamed and turns.exists())):
        settle(Notification.objects.filter(pk__in=unheard), at=change.now)
        order_again(change, load, text, unasked=change.part is not Part.CONTROL)
    else:
        tell_senders(change, Kind.MESSAGE, text, load, alarm=False)


def _explain_again(change: Change, load: Load) -> None:
    sheet, request = sheet_for(change.incident, load.origin), request_of(change.incident, load)
    ranking = rank_for(load, sheet, request, may_stay=True)
    option = ranking.advice.option_for(load.destination_id or "")
    if option and option != ranking.advice.best:
        option = replace(option, reasons=(*option.reasons, "not changed by the correction"))
    explain(change, load, request, ranking, option)
    line = sheet.line(load.destination_id)
    if line and (direct := line.row.minutes.by(request.mode)) is not None and not load.own_minutes:
        minutes = minutes_to(change.incident, load, direct=direct)
        if minutes != load.eta_minutes:
            load.eta_minutes = minutes
            # One that has left is not advised anew, so a way that is much longer must ring.
            if not load.departed_at:
                load.promised_minutes = minutes
            expect(change, load)
