"""Giving a load its destination and telling those concerned. Shared by sending and diverting."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

from apps.allocation import Advice, Basis, Option, Request
from apps.allocation.loading import loading_advice, parting_advice, vehicle_advice
from apps.allocation.splitting import split_advice
from apps.core.care import Mode
from apps.core.counts import Triage
from apps.incidents import events, wording
from apps.incidents.actions.locate import minutes_from
from apps.incidents.actions.news import news_of
from apps.incidents.actions.poll import ask, ask_rows
from apps.incidents.actions.repeats import take_back_call_off
from apps.incidents.actions.stops import as_driven, is_split, legs_in, minutes_to, turn
from apps.incidents.actions.surges import rejoin
from apps.incidents.change import Change
from apps.incidents.models import Incident, Load, Patient, Surge
from apps.incidents.queries.destinations import Ranking, rank
from apps.incidents.queries.sheet import Line, Sheet
from apps.notifications import addresses
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind
from apps.regions.models import Hospital, hospital_key

ADVICE_KEPT = 5


def request_for(
    incident: Incident, mode: Mode, patients: Sequence[Patient], requested: str | None
) -> Request:
    living = [patient for patient in patients if patient.triage != Triage.BLACK]
    return Request(mode, tuple(patient.as_casualty(incident) for patient in living), requested)


def sheet_for(incident: Incident, origin: Hospital | None) -> Sheet:
    """With the minutes from the scene, or from the hospital that a transfer leaves."""
    return Sheet(incident, origin=origin, ways=minutes_from(incident, origin) if origin else None)


def assign(
    change: Change,
    load: Load,
    request: Request,
    *,
    chosen: Hospital | None,
    overruled: bool,
    basis: Basis | None = None,
) -> tuple[events.Decision, Surge | None]:
    """Fill in where the load goes and why. `chosen` outranks the advice.

    Unless `overruled`, choosing what was advised anyway is not counted as an override. Nor is a
    choice that the product made itself, on that `basis`.
    """
    sheet, ranking = _advice(change, load, request, chosen)
    advice = ranking.advice
    if load.pk:
        turn(load, now=change.now)
    option = advice.option_for(chosen.pk) if chosen else advice.best
    is_override = chosen is not None and not basis and (overruled or option != advice.best)
    load.basis = basis or (Basis.OVERRIDE if is_override else advice.basis)
    explain(change, load, request, ranking, option)
    line = sheet.line(option.hospital) if option else None
    if option and line:
        if is_override and load.pk is None and advice.best and option != advice.best:
            load.warnings.append(f"The advice was {advice.best.spoken}.")
        load.destination, load.own_minutes = line.entry.hospital, False
        way = line.row.minutes.by(request.mode)
        direct = line.row.minutes.air if way is None else way
        load.eta_minutes = load.promised_minutes = minutes_to(change.incident, load, direct=direct)
        line.entry.last_turn = change.incident.last_seq + 1
        line.entry.save(update_fields=["last_turn"])
        if load.status == Load.Status.UNPLACED:
            load.move_to(Load.Status.ASSIGNED)
    decision = events.Decision(
        destination=load.destination_id if option else None,
        basis=Basis(load.basis),
        over_tally=load.over_tally,
        eta_minutes=load.eta_minutes,
        requested=_listed(request.requested),
        advice=tuple(dict.fromkeys([*advice.choices(ADVICE_KEPT), *filter(None, [option])])),
        sheet=tuple(sheet.rows),
    )
    is_new = load.pk is None and not (load.origin_id or load.entered_afterward or basis)
    if line and is_new:
        sheet.count_sent(line.row.id, request.counts)
    change.sheet = sheet if line and is_new else None
    return decision, line.entry.surge if line else None


def explain(
    change: Change, load: Load, request: Request, ranking: Ranking, option: Option | None
) -> None:
    """Give the load the reasons and the doubts of this option."""
    advice, legs = ranking.advice, legs_in(change.incident)
    there = option.hospital if option else ""
    load.warnings = [
        *vehicle_advice(load.unit, request.mode),
        *(() if load.basis == Basis.OVERRIDE else advice.warnings),
        *(option.warnings if option else _nowhere(advice)),
        *(parting_advice(ranking.rows, request, option.hospital, change.plan) if option else ()),
        *loading_advice(request, change.plan),
    ]
    if not is_split(load):
        load.warnings += split_advice(
            ranking.rows, request, advice, change.plan, legs=legs, bound_for=there
        )
    if option:
        load.reasons, load.over_tally = list(option.reasons), option.over_tally


def _advice(
    change: Change, load: Load, request: Request, chosen: Hospital | None
) -> tuple[Sheet, Ranking]:
    if change.incident.ended_at and not load.arrived_at:
        rejoin(change)
    sheet = sheet_for(change.incident, load.origin)
    if chosen and not sheet.line(chosen.pk):
        why = "received a load" if load.arrived_at else "was chosen for a load"
        ask(change, [chosen.pk], why=why, by=change.actor)
        sheet = sheet.again()
    # Hospitals beyond the sheet are ranked unlocked, so rank again once one is on it.
    while (ranking := rank_for(load, sheet, request)).to_poll and not chosen:
        ask_rows(change, ranking.to_poll, why="to find a place for a load")
        sheet = sheet.again()
    best = ranking.advice.best
    line = sheet.line(chosen.pk if chosen else best.hospital if best else None)
    if line and not load.arrived_at and _is_due_to_be_asked(change, line):
        ask(change, [line.row.id], why="because its tally is old")
    return sheet, ranking


def rank_for(load: Load, sheet: Sheet, request: Request, *, may_stay: bool = False) -> Ranking:
    """Without the hospital that it is bound for, unless it `may_stay`."""
    there, retimed = load.destination_id, partial(as_driven, sheet.incident, load)
    ranking = rank(sheet, request, bound_for=there, retimed=retimed)
    if may_stay or not there:
        return ranking
    # Only if need be: that moves the rules' limits, and hides it from what is said of the others.
    if (best := ranking.advice.best) is None or best.hospital == there:
        return rank(sheet, request, leaving=there, retimed=retimed)
    others = tuple(each for each in ranking.advice.options if each.hospital != there)
    return replace(ranking, advice=replace(ranking.advice, options=others))


def _is_due_to_be_asked(change: Change, line: Line) -> bool:
    lately = change.after(minutes=-change.plan.tally.old_after_minutes)
    return line.is_old and line.entry.polled_at < lately and not change.incident.ended_at


def _listed(requested: str | None) -> str | None:
    """Anything but a hospital's id is free text, which the record must not hold."""
    listed = Hospital.objects.filter(key=hospital_key(requested or ""))
    return listed.values_list("pk", flat=True).first() if requested else None


def _nowhere(advice: Advice) -> list[str]:
    causes = [option.warnings[0] for option in advice.options[:ADVICE_KEPT]]
    return ["No hospital can take this load. Control has been alarmed.", *causes]


def expect(change: Change, load: Load) -> None:
    """Set the time at which a load that has not arrived is late."""
    load.late, load.late_at = False, late_after(change, load)


def late_after(change: Change, load: Load) -> datetime | None:
    grace = timedelta(minutes=change.plan.timers.late_minutes)
    return load.due_at + grace if load.due_at else None


def announce(
    change: Change,
    load: Load,
    patients: Sequence[Patient],
    request: Request | None = None,  # Unused: programs written for 0.1 give it.
    *,
    news: str = "",
) -> None:
    """Tell its receiver what is coming. Whatever is wrong with that is a concern."""
    if load.destination_id:
        incident = change.incident
        if take_back_call_off(change, load):
            news = f"{news} In place of its earlier load:"
        change.tell.receiver(
            load.destination_id,
            Kind.INBOUND,
            f"{news} {wording.inbound(incident, load, patients, now=change.now)}".strip(),
            note=change.note(wording.about_patients(incident, patients)),
            load=load,
            alarm=True,
        )


def announce_again(change: Change, load: Load, patients: Sequence[Patient], *, news: str) -> None:
    """In place of all that its receiver has been told of it."""
    inbox, unsent = addresses.receiver(load.destination_id or ""), change.tell.waiting
    unsent[:] = [each for each in unsent if (each.inbox_id, each.load) != (inbox, load.pk)]
    told = news_of(change, load).filter(inbox=inbox)
    settle(told.filter(kind__in=[Kind.INBOUND, Kind.MESSAGE]), at=change.now)
    announce(change, load, patients, news=news)
