"""A transfer's patients leave one hospital, and go back to it if the transfer is canceled."""

from collections.abc import Collection, Iterable, Sequence

from apps.allocation.sheet import places_taken
from apps.core.counts import Counts
from apps.core.refusals import Conflict, Refusal
from apps.incidents import events
from apps.incidents.actions import places
from apps.incidents.change import Change
from apps.incidents.models import Load, Patient
from apps.incidents.queries.open_loads import OUTCOMES
from apps.incidents.queries.sheet import Sheet


def leave_origin(change: Change, transfer: Load, patients: Sequence[Patient]) -> None:
    """Their going eases a hospital that is past its tally, but opens no place: only it can say
    that it has one. The caller stores the transfer and the patients."""
    origin = transfer.origin_id or ""
    here = change.incident.patients.movable().filter(surge__hospital=origin)
    present = set(here.values_list("pk", flat=True))
    if absent := [patient for patient in patients if patient.pk not in present]:
        raise Conflict(f"{absent[0]} is no longer there to be moved.", field="patients")
    [line] = Sheet(change.incident, only=origin).lines
    taken = sum((places_taken(each.placed_as, each.triage) for each in patients), Counts())
    transfer.unopened, transfer.origin_round = line.row.unopened_by(taken), line.entry.surge.round
    places.shift_known(line.entry.surge, Counts() - transfer.unopened)
    transfer.earlier = {
        str(each.pk): [each.load_id, each.to_move, each.placed_as, each.known_in, each.disposition]
        for each in patients
    }
    transfer.passed_on = []
    for brought in Load.objects.filter(patients__in=patients).distinct():
        theirs = [each.pk for each in patients if each.load_id == brought.pk]
        brought.passed_on = sorted({*brought.passed_on, *theirs})
        brought.save(update_fields=["passed_on"])
    places.vacate(change, patients)
    for patient in patients:
        patient.load, patient.to_move = transfer, False
    change.recount()


def leave_behind(change: Change, transfer: Load, ids: Collection[int]) -> None:
    """As if it had been entered without these patients."""
    if not (transfer.origin_id and transfer.is_open):
        raise Conflict(f"{transfer} is not a transfer that has yet to arrive.", field="without")
    patients = list(transfer.patients.select_related("surge"))
    going, there = [each for each in patients if each.pk not in ids], patients[0].surge
    if len(going) + len(set(ids)) > len(patients):
        raise Conflict(f"Not all of them are on {transfer}.", field="without")
    if not going:
        raise Refusal(f"That leaves nobody aboard. Cancel {transfer}.", field="without")
    places.vacate(change, patients)
    return_to_origin(change, transfer, patients)
    leave_origin(change, transfer, going)
    if there:
        places.occupy(change, going, there)
    Patient.objects.bulk_update(going, [*places.COLUMNS, "load", "to_move"])
    wait_again(change, transfer, [each for each in patients if each.pk in ids])


def return_to_origin(change: Change, transfer: Load, patients: Sequence[Patient]) -> None:
    surge = change.incident.entries.get(hospital=transfer.origin_id or "").surge
    is_same_tally = surge.round == transfer.origin_round
    if is_same_tally:
        places.shift_known(surge, transfer.unopened)
    places.occupy(change, patients, surge)
    for patient in patients:
        patient.load_id, patient.to_move, *place = transfer.earlier[str(patient.pk)]
        patient.to_move &= patient.disposition not in OUTCOMES
        if is_same_tally:
            patient.placed_as, patient.known_in = place[:2]
    Patient.objects.bulk_update(patients, [*places.COLUMNS, "load", "to_move"])
    for brought in Load.objects.filter(patients__in=patients).distinct():
        brought.passed_on = sorted(set(brought.passed_on) - {each.pk for each in patients})
        brought.save(update_fields=["passed_on"])
    transfer.passed_on = [patient.pk for patient in patients]
    transfer.save(update_fields=["passed_on"])
    change.recount()


def wait_again(change: Change, transfer: Load, patients: Iterable[Patient]) -> None:
    """Their transfer is over, so they are not "transferred". If it has arrived, neither are they
    in the bed or the surgery that they left."""
    for patient in patients:
        untrue = [Patient.Disposition.TRANSFERRED]
        if transfer.arrived_at:
            untrue += transfer.earlier[str(patient.pk)][4:]
        if patient.disposition and patient.disposition in untrue:
            Patient.objects.filter(pk=patient.pk).update(disposition="")
            change.record(
                events.PatientUpdated(
                    patient=patient.pk, number=patient.number, fields=("disposition",)
                )
            )
