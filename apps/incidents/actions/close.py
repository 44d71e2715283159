"""What a hospital cannot do for now, as it is said during an incident."""

from datetime import datetime

from apps.core.care import Capability
from apps.incidents import access, events
from apps.incidents.actions.outages import begin_outage, lift_outage
from apps.incidents.actions.poll import entry_for
from apps.incidents.change import Change, action
from apps.incidents.models import SheetEntry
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
    entry = entry_for(change, hospital, is_answer=lost is None)
    begin_outage(
        entry.hospital_id,
        by=change.actor.name,
        at=change.now,
        within=change.incident,
        lost=lost,
        reason=change.note(reason),
        until=until,
    )
    change.touch(entry.hospital_id)
    return entry


@action(by=access.HOSPITALS)
def reopen(
    change: Change, *, hospital: Hospital | None = None, lost: Capability | None = None
) -> SheetEntry:
    """End a closure, or with `lost` the loss of that capability."""
    entry = entry_for(change, hospital)
    lift(change, entry, lost=lost)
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
    """A diversion stands: only the hospital's status ends that."""
    by, within = change.actor.name, change.incident
    lift_outage(
        entry.hospital_id, by=by, at=change.now, within=within, lost=lost, only_closure=True
    )
    change.touch(entry.hospital_id)


def close_again(change: Change, entry: SheetEntry) -> None:
    """If its last tally, which was a slip, opened it, and nothing has been said of it since."""
    incident, hospital, slip_at = change.incident, entry.hospital, entry.surge.tally_at
    last = hospital.outages.filter(drill=incident if incident.drill else None, lost="").last()
    if not (last and slip_at and last.is_closure and last.lifted_at == slip_at):
        return
    is_confirmed = not incident.drill and hospital.check_ins.filter(at__gt=slip_at).exists()
    if not is_confirmed and (last.until is None or last.until > change.now):
        by, why = change.actor.name, last.reason
        begin_outage(
            hospital.pk, by=by, at=change.now, within=incident, reason=why, until=last.until
        )
