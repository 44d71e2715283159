"""How long a hospital's count lasts: while a live incident has it, or a load is on its way."""

from collections.abc import Iterable
from datetime import timedelta

from django.db.models import Q

from apps.accounts.actors import Role
from apps.incidents.actions import places
from apps.incidents.actions.acknowledge import notifications_of
from apps.incidents.change import Change
from apps.incidents.models import Incident, Load, Patient, SheetEntry, Surge
from apps.incidents.queries.sheet import new_surge
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind

# A load that is this far overdue has arrived, and nobody has said so.
GIVEN_UP_AFTER = timedelta(hours=6)


def wind_down(change: Change) -> None:
    """After the end, keep only what the loads that are still out need."""
    incident = change.incident
    out = list(incident.loads.open())
    last = max((load.due_at or load.assigned_at for load in out), default=None)
    until = last + GIVEN_UP_AFTER if last and last + GIVEN_UP_AFTER > change.now else None
    is_last_in, incident.winds_down_until = incident.winds_down_until and not until, until
    incident.save(update_fields=["ended_at", "winds_down_until"])
    if until:
        rejoin(change, [load.destination_id for load in out if load.destination_id])
    if is_last_in:
        ours = notifications_of(incident).filter(load=None, cause=None)
        unheard = Q(kind=Kind.MESSAGE, alarm=True, inbox__address__startswith=Role.RECEIVER)
        settle(ours.exclude(Q(kind=Kind.STAND_DOWN) | unheard), at=change.now)
    coming = Load.objects.under_way().filter(incident__in=Incident.objects.going_on())
    needed = Q(entries__incident__in=Incident.objects.live()) | Q(patients__load__in=coming)
    ours_open = Surge.objects.filter(entries__incident=incident, ended_at=None)
    still = Surge.objects.filter(needed, pk__in=ours_open)
    ours_open.exclude(pk__in=still.values("pk")).update(ended_at=change.now)


def rejoin(change: Change, hospital_ids: Iterable[str] | None = None) -> None:
    """Count on these hospitals again, or on all, sharing with whoever has come to them since."""
    incident = change.incident
    entries = incident.entries.select_related("surge", "hospital")
    if hospital_ids is not None:
        entries = entries.filter(hospital__in=list(hospital_ids))
    for entry in entries.filter(Q(surge__ended_at__isnull=False) | ~Q(surge__drill=incident.drill)):
        real = Surge.objects.filter(hospital=entry.hospital, drill=False)
        surge = entry.surge if incident.drill else real.filter(ended_at=None).first()
        if surge is None and not entry.surge.drill:
            surge = real.order_by("ended_at", "pk").last()  # Its latest word is the one to go by.
        if surge is None:
            surge = new_surge(incident, entry.hospital)
        surge.ended_at = None
        surge.save()
        if surge != entry.surge:
            _move(change, entry, surge)


def _move(change: Change, entry: SheetEntry, surge: Surge) -> None:
    patients = list(change.incident.patients.filter(surge=entry.surge).select_related("load"))
    for patient in patients:
        there_at = patient.load.arrived_at if patient.load else patient.entered_at
        places.occupy(change, [patient], surge, there_at=there_at)
    Patient.objects.bulk_update(patients, places.COLUMNS)
    if entry.surge.drill:
        Surge.objects.filter(pk=entry.surge_id).update(ended_at=change.now)
    entry.surge = surge
    entry.save(update_fields=["surge"])
    change.recount(entry.hospital_id)
    change.touch(entry.hospital_id)
