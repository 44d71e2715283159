"""Giving a load another destination."""

from typing import NamedTuple

from apps.allocation import Basis, Option, Request
from apps.allocation.instead import gives_up_care, is_worth_turning
from apps.core.care import Mode
from apps.core.counts import Counts
from apps.core.refusals import Conflict, Refusal
from apps.incidents import access, events, wording
from apps.incidents.actions import places, repeats
from apps.incidents.actions.assign import announce, assign, expect, rank_for, request_for, sheet_for
from apps.incidents.actions.move import current
from apps.incidents.actions.news import settle_old_news, tell_senders
from apps.incidents.change import Change, action, id_of
from apps.incidents.models import Incident, Load, Patient
from apps.incidents.queries.destinations import Ranking
from apps.incidents.queries.sheet import Sheet
from apps.notifications.models import Kind
from apps.regions.models import Hospital


@action(by=access.PARTICIPANTS, even_after_end=True)
def divert(change: Change, *, load: Load, reason: str, destination: Hospital | None = None) -> Load:
    """Send a load elsewhere. Control's `destination` is an override, and anyone else's a request.

    If a request cannot be followed and the load is well bound as it is, it stays so.
    """
    load = current(change, load)
    access.require_sends(change.actor, change.part, load)
    if not load.is_open:
        raise Conflict(f"{load} cannot be diverted: it is {load.status}.")
    if destination and destination == load.destination:
        raise Refusal(f"{load} is going to {destination.spoken_name} already.", field="destination")
    if destination and destination == load.origin:
        raise Refusal(f"To take them back, cancel {load}.", field="destination")
    if destination is None or change.part is access.Part.CONTROL:
        return send_elsewhere(change, load, reason=reason, chosen=destination)
    advice = ranking_for(change.incident, load, requested=destination.pk).advice
    staying = advice.option_for(load.destination_id or "")
    if advice.basis is Basis.REQUESTED or staying is None or not staying.allowed:
        return send_elsewhere(change, load, reason=reason, requested=destination.pk)
    refusal = f"{advice.warnings[-1]} {load} keeps going to {staying.spoken}."
    note = change.note(reason)
    change.record(events.DiversionRefused(load=load.pk, requested=destination.pk, note=id_of(note)))
    if change.incident.control_id:
        text = f"{load} asks to go to {destination.spoken_name}, and only you can allow that."
        change.tell.control(Kind.ESCALATION, text, load=load, note=note, alarm=True)
        refusal += " Control can allow it, and has been asked."
    load.warnings = [refusal, *staying.warnings]
    load.save(update_fields=["warnings"])
    return load


def request_of(incident: Incident, load: Load, requested: str | None = None) -> Request:
    request = request_for(incident, Mode(load.mode), list(load.patients.all()), requested)
    if not request.patients:
        raise Conflict(f"{load} has no living patient, so it needs no other hospital.")
    return request


def ranking_for(incident: Incident, load: Load, *, requested: str | None = None) -> Ranking:
    """The advice for a load that has a destination already, with that among the choices."""
    request, sheet = request_of(incident, load, requested), sheet_for(incident, load.origin)
    return rank_for(load, sheet, request, may_stay=True)


class Better(NamedTuple):
    option: Option
    gives_up_care: bool  # The rules put room before care. A person might not.


def better_for(load: Load, sheet: Sheet) -> Better | None:
    """A hospital that is worth diverting it to."""
    request = request_of(sheet.incident, load)
    ranking = rank_for(load, sheet, request, may_stay=True)
    best, rows = ranking.advice.best, {row.id: row for row in ranking.rows}
    if best is None or best.hospital == load.destination_id:
        return None
    if not (there := rows.get(load.destination_id or "")):
        return Better(best, gives_up_care=False)
    choice = request, there, rows[best.hospital], sheet.situation
    if load.departed_at and not is_worth_turning(*choice):
        return None
    return Better(best, gives_up_care(*choice))


def send_elsewhere(
    change: Change,
    load: Load,
    *,
    reason: str,
    chosen: Hospital | None = None,
    requested: str | None = None,
    basis: Basis | None = None,
    unasked: bool = False,
    as_told: Counts | None = None,
) -> Load:
    """`as_told` is who its former hospital thinks is aboard, if that has only just changed."""
    former, request = load.destination, request_of(change.incident, load, requested)
    undoes_control = load.basis == Basis.OVERRIDE and change.part is not access.Part.CONTROL
    decision, surge = assign(change, load, request, chosen=chosen, overruled=True, basis=basis)
    if surge is None:
        raise Conflict(f"No other hospital can take {load}. Control can name one all the same.")
    expect(change, load)
    load.save()
    change.decided.add(load.pk)
    patients = list(load.patients.select_related("surge"))
    places.vacate(change, patients)
    places.occupy(change, patients, surge)
    Patient.objects.bulk_update(patients, places.COLUMNS)
    if load.origin_id:
        change.recount()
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
    settle_old_news(change, load)
    aboard = change.plan.words.say(request.counts)
    if former:
        expected = change.plan.words.say(as_told or request.counts)
        text = repeats.called_off(change, load, former.pk, f"{load} with {expected} is diverted.")
        change.tell.receiver(former.pk, Kind.DIVERTED, text, load=load, note=note, alarm=True)
    announce(change, load, patients)
    text = f"New destination: {load.spoken} It has {aboard}."
    text += f" It takes {wording.numbered(patients)}." if load.origin_id else ""
    tell_senders(change, Kind.DIVERTED, load.with_warnings(text), load, unasked=unasked)
    if undoes_control and former and change.incident.control_id:
        text = f"{load} no longer goes to {former.spoken_name}, which control chose. {load.route}"
        change.tell.control(Kind.ESCALATION, text, load=load, note=note, alarm=True)
    return load
