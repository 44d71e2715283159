"""What a hospital cannot do for now."""

from datetime import datetime

from apps.core.care import Capability
from apps.core.refusals import Refusal
from apps.core.text import listing
from apps.incidents import access, events
from apps.incidents.actions.acknowledge import answer_poll
from apps.incidents.actions.poll import entry_for, widen
from apps.incidents.change import Change, action, id_of
from apps.incidents.models import Incident, Load, Outage, SheetEntry
from apps.incidents.models.sheet import OutageQuerySet
from apps.notifications.models import Kind
from apps.regions.models import Hospital


@action(by=access.HOSPITALS)
def close(
    change: Change,
    *,
    reason: str,
    hospital: Hospital | None = None,
    lost: Capability | None = None,
    until: datetime | None = None,
) -> SheetEntry:
    """Close a hospital, or with `lost` give up one capability. Loads on their way keep going."""
    if until and until <= change.now:
        raise Refusal("That time has passed.", field="until")
    entry = entry_for(change, hospital, is_answer=lost is None)
    incident, note = change.incident, change.note(reason)
    _in_force(change, entry, lost).update(lifted_at=change.now)
    outage = Outage.objects.create(
        hospital=entry.hospital,
        drill=incident if incident.drill else None,
        lost=lost or "",
        reason=note,
        began_at=change.now,
        until=until,
    )
    change.record(
        events.OutageBegan(hospital=entry.hospital_id, lost=lost, until=until, note=id_of(note))
    )
    if lost is None:
        answer_poll(change, entry)
    for affected in _sharing(entry):
        coming = list(
            Load.objects.under_way().filter(incident=affected, destination=entry.hospital)
        )
        text = f"{entry.hospital} {'has' if lost else 'is'} {outage}"
        text += f" until {affected.clock_time(until)}." if until else "."
        if coming:
            text += f" Already heading there: {listing(coming)}."
        change.tell.about(affected).control(
            Kind.ESCALATION if coming else Kind.MESSAGE, text, note=note, alarm=bool(coming)
        )
    widen(change)
    return entry


@action(by=access.HOSPITALS)
def reopen(
    change: Change, *, hospital: Hospital | None = None, lost: Capability | None = None
) -> SheetEntry:
    """End a closure, or with `lost` the loss of that capability."""
    entry = entry_for(change, hospital)
    lift(change, entry, lost=lost)
    widen(change)
    return entry


@action(by=access.HOSPITALS)
def set_disaster_plan(
    change: Change, *, active: bool, hospital: Hospital | None = None
) -> SheetEntry:
    """Say that the hospital's own disaster plan is active. That is not a closure."""
    entry = entry_for(change, hospital)
    entry.surge.disaster_plan = active
    entry.surge.save()
    change.record(events.DisasterPlanChanged(hospital=entry.hospital_id, active=active))
    return entry


def lift(change: Change, entry: SheetEntry, *, lost: Capability | None) -> None:
    if _in_force(change, entry, lost).update(lifted_at=change.now):
        change.record(events.OutageEnded(hospital=entry.hospital_id, lost=lost))
        state = f"has {lost.spoken}" if lost else "is open"
        for affected in _sharing(entry):
            change.tell.about(affected).control(Kind.MESSAGE, f"{entry.hospital} {state} again.")


def _in_force(change: Change, entry: SheetEntry, lost: Capability | None) -> OutageQuerySet:
    outages = Outage.objects.in_force(change.incident, change.now)
    return outages.filter(hospital=entry.hospital, lost=lost or "")


def _sharing(entry: SheetEntry) -> list[Incident]:
    """The live incidents that count on this hospital."""
    return list(Incident.objects.live().filter(entries__surge=entry.surge))
