"""A hospital's everyday status. It needs no incident, and every incident reads it."""

from collections.abc import Collection
from datetime import datetime, timedelta

from apps.accounts.actors import Actor
from apps.core.care import Capability
from apps.core.refusals import Refusal
from apps.core.text import duration
from apps.incidents import access
from apps.incidents.actions.outages import begin_outage, lift_outage
from apps.incidents.change import changing_hospital
from apps.incidents.models import CheckIn, Outage
from apps.incidents.models.state import Status
from apps.notifications.models import Note
from apps.regions.models import Hospital, Region


def set_status(
    actor: Actor,
    hospital: Hospital,
    *,
    status: Status | None = None,
    lost: Collection[Capability] | None = None,
    reason: str = "",
    until: datetime | None = None,
) -> None:
    """Say how it stands, and with `lost` all that is down. What is not given stays as it is."""
    access.require_may_set_status(actor, hospital)
    by, pk = actor.name, hospital.pk
    with changing_hospital(pk) as now:
        note = Note.objects.create(text=reason) if reason else None
        if status is Status.OPEN:
            lift_outage(pk, by=by, at=now)
        elif status:
            diverting = status is Status.DIVERTING
            end = _end_of_diversion(actor, until, now=now) if diverting else until
            begin_outage(pk, by=by, at=now, diverting=diverting, reason=note, until=end)
        if lost is not None:
            in_force = Outage.objects.in_force(None, now).filter(hospital=pk).exclude(lost="")
            down = {Capability(outage.lost) for outage in in_force}
            for capability in sorted(down - set(lost)):
                lift_outage(pk, by=by, at=now, lost=capability)
            for capability in sorted(set(lost) - down):
                begin_outage(pk, by=by, at=now, lost=capability, reason=note, until=until)
        CheckIn.objects.create(hospital=hospital, at=now, by=by)


def check_in(actor: Actor, hospital: Hospital) -> None:
    """Confirm that its status, and its inventory if it has one, are as they stand."""
    access.require_may_set_status(actor, hospital)
    with changing_hospital(hospital.pk) as now:
        CheckIn.objects.create(hospital=hospital, at=now, by=actor.name)
        Hospital.objects.filter(pk=hospital.pk).exclude(inventory_at=None).update(inventory_at=now)


def lift_expired(now: datetime) -> None:
    expired = Outage.objects.filter(lifted_at=None, until__lte=now)
    for outage in expired:
        with changing_hospital(outage.hospital_id):
            expired.filter(pk=outage.pk).update(lifted_at=outage.until)
            if outage.drill:
                outage.drill.entries.filter(hospital=outage.hospital_id).update(touched=True)


def _end_of_diversion(actor: Actor, until: datetime | None, *, now: datetime) -> datetime:
    plan = Region.objects.get(pk=actor.region_id).plan
    longest = timedelta(minutes=plan.receivers.longest_diversion_minutes)
    if until and until > now + longest:
        most = duration(longest.total_seconds())
        raise Refusal(f"The plan allows a diversion of {most} at most.", field="until")
    return until or now + longest
