"""A new load of patients who are known already: a transfer, or a share of a bus."""

from collections.abc import Sequence
from functools import partial

from apps.core.care import Mode
from apps.incidents import events
from apps.incidents.actions import places
from apps.incidents.actions.assign import announce, expect
from apps.incidents.actions.stays import leave_origin
from apps.incidents.change import Change, id_of
from apps.incidents.models import Load, Patient, Surge


def put_aboard(
    change: Change,
    load: Load,
    aboard: Sequence[Patient],
    decision: events.Decision,
    surge: Surge | None,
    *,
    reason: str = "",
) -> None:
    """Store it as it was decided, record it, and tell its receiver."""
    expect(change, load)
    load.save()
    change.decided.add(load.pk)
    origin = load.origin_id
    if origin:
        leave_origin(change, load, aboard)
        load.save()
    for patient in aboard:
        patient.load, patient.to_move = load, False
    if surge:
        places.occupy(change, aboard, surge)
    Patient.objects.bulk_update(aboard, [*places.COLUMNS, "load", "to_move"])
    assigned = partial(events.TransferAssigned, origin=origin) if origin else events.LoadAssigned
    change.record(
        assigned(
            load=load.pk,
            unit=load.unit,
            mode=Mode(load.mode),
            patients=tuple(patient.as_casualty(change.incident) for patient in aboard),
            numbers=tuple(patient.number for patient in aboard),
            decision=decision,
            note=id_of(change.note(reason)),
        )
    )
    if load.departed_at:
        change.record(events.LoadDeparted(load=load.pk, at=load.departed_at))
    announce(change, load, aboard)
