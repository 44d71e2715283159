"""Giving a load its destination and telling those concerned. Shared by sending and diverting."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from apps.allocation import Advice, Basis, Request
from apps.allocation.loading import loading_advice, split_advice
from apps.core.care import Capability, Mode
from apps.core.counts import Triage
from apps.incidents import access, events, wording
from apps.incidents.actions.poll import ask, ask_rows, widen
from apps.incidents.change import Change
from apps.incidents.models import Incident, Load, Patient, Surge
from apps.incidents.queries.destinations import rank
from apps.incidents.queries.sheet import Sheet
from apps.notifications.models import Kind
from apps.regions.models import Hospital, hospital_key

ADVICE_KEPT = 5


def request_for(
    incident: Incident, mode: Mode, patients: Sequence[Patient], requested: str | None
) -> Request:
    living = [patient for patient in patients if patient.triage != Triage.BLACK]
    return Request(mode, tuple(patient.as_casualty(incident) for patient in living), requested)


def assign(
    change: Change, load: Load, request: Request, *, chosen: Hospital | None, overruled: bool
) -> tuple[events.Decision, Surge | None]:
    """Fill in where the load goes and why. `chosen` outranks the advice.

    Unless `overruled`, choosing what was advised anyway is not counted as an override.
    """
    sheet, advice = _advice(change, load, request, chosen)
    option = advice.option_for(chosen.pk) if chosen else advice.best
    is_override = chosen is not None and (overruled or option != advice.best)
    load.basis = Basis.OVERRIDE if is_override else advice.basis
    load.warnings = [
        *(() if is_override else advice.warnings),
        *(option.warnings if option else _nowhere(advice)),
        *loading_advice(request, change.plan),
        *split_advice(sheet.rows, request, advice, change.plan),
    ]
    line = sheet.line(option.hospital) if option else None
    if option and line:
        if is_override and advice.best and option != advice.best:
            load.warnings.insert(0, f"The advice was {advice.best.name}.")
        load.destination, load.over_tally = line.entry.hospital, option.over_tally
        load.eta_minutes = line.row.minutes.air if option.minutes is None else option.minutes
        load.reasons = list(option.reasons)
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
        advice=advice.options[:ADVICE_KEPT],
        sheet=tuple(sheet.rows),
    )
    return decision, line.entry.surge if line else None


def _advice(
    change: Change, load: Load, request: Request, chosen: Hospital | None
) -> tuple[Sheet, Advice]:
    sheet = Sheet(change.incident)
    if chosen and not sheet.line(chosen.pk):
        why = "received a load" if load.arrived_at else "was chosen for a load"
        ask(change, [chosen.pk], why=why, by=change.actor)
        sheet = Sheet(change.incident)
    sheet = widen(change, sheet)
    # Hospitals beyond the sheet are ranked unlocked, so rank again once they are on it.
    while (ranking := rank(sheet, request, leaving=load.destination_id)).to_poll and not chosen:
        ask_rows(change, ranking.to_poll, why="to find a place for a load")
        sheet = Sheet(change.incident)
    return sheet, ranking.advice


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


def announce(change: Change, load: Load, patients: Sequence[Patient], request: Request) -> None:
    incident, plan, tell = change.incident, change.plan, change.tell
    aboard = f"{load} with {plan.words.say(request.counts)}"
    if load.destination is None:
        text = f"No hospital can take {aboard}. Choose a destination for it."
        tell.control(Kind.ESCALATION, text, load=load, alarm=True)
        return
    reports = plan.receivers.patient_details == "in-message"
    tell.receiver(
        load.destination.pk,
        Kind.INBOUND,
        wording.inbound(incident, load, patients, now=change.now),
        note=change.note(wording.patient_report(incident, patients) if reports else ""),
        load=load,
        alarm=True,
    )
    if request.contaminated and not _has_decon(incident, load.destination):
        text = f"{aboard} is contaminated and is going to {load.destination}, which has no decon."
        tell.control(Kind.ESCALATION, text, load=load, alarm=True)
    if load.over_tally:
        text = f"{aboard} is over tally at {load.destination}."
        is_news = change.part is not access.Part.CONTROL
        tell.control(Kind.ESCALATION, text, load=load, alarm=is_news and request.counts.red > 0)
        if change.part is access.Part.CONTROL:
            tell.scene(Kind.MESSAGE, text, load=load)


def _has_decon(incident: Incident, hospital: Hospital) -> bool:
    return any(row.offers(Capability.DECON) for row in Sheet(incident, only=hospital.pk).rows)
