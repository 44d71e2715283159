"""Taking and freeing places. Only a load that does not come, or a new tally, frees one."""

from collections.abc import Sequence
from datetime import datetime

from apps.allocation import Source
from apps.core.counts import Counts
from apps.incidents.change import Change
from apps.incidents.models import Patient, Surge

COLUMNS = ["surge", "placed_as", "known_in"]


def occupy(
    change: Change,
    patients: Sequence[Patient],
    surge: Surge,
    *,
    there_at: datetime | None = None,
    as_before: bool = False,
) -> bool:
    """Count them at a hospital, and say whether its tally had allowed for them.

    One given since they have been `there_at` had. Those put back `as_before` take the places
    that they held, whatever their color is now. The caller stores the patients.
    """
    is_known = there_at is not None and _has_reported_since(surge, there_at)
    for patient in patients:
        patient.surge = surge
        patient.placed_as = (as_before and patient.placed_as) or patient.triage
        patient.known_in = surge.round if is_known else 0
    if is_known:
        shift_known(surge, Counts.of(patient.placed_as for patient in patients))
    change.touch(surge.hospital_id, urgent=False)
    return is_known


def vacate(change: Change, patients: Sequence[Patient], *, were_there: bool = False) -> None:
    """Stop counting them. The caller stores the patients.

    If the record said that they `were_there`, they never were: the hospital's tally did not
    allow for them, and gains nothing from their going.
    """
    for patient in patients:
        if (surge := patient.surge) is None:
            continue
        if were_there and patient.is_known:
            shift_known(surge, Counts() - Counts.of([patient.placed_as]))
        if were_there or patient.placed_as != patient.triage:
            change.recount(surge.hospital_id)
        change.touch(surge.hospital_id)
        patient.surge, patient.known_in = None, 0


def shift_known(surge: Surge, more: Counts) -> None:
    stored = Surge.objects.get(pk=surge.pk)
    surge.known, surge.excess = stored.known + more, stored.excess + more
    surge.save(update_fields=["known", "excess"])


def _has_reported_since(surge: Surge, moment: datetime) -> bool:
    return surge.source == Source.REPORTED and (surge.tally_at or moment) >= moment
