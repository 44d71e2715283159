"""Stores hospitals' short names."""

from django.db import transaction

from apps.regions.models import Hospital
from apps.regions.short_names import SAME_NAME_MILES, Chosen, rename

BATCH = 500
# The facts that a suggestion follows from.
NAMING_FIELDS = {"name", "short_name", "city", "latitude", "longitude", "receives"}


def require_unshared(hospital: Hospital, short_name: str) -> None:
    around = Hospital.objects.around(hospital.position, miles=SAME_NAME_MILES)
    Chosen(around.filter(short_name_chosen=True)).claim(
        short_name, id=hospital.pk, name=hospital.name, position=hospital.position
    )


def suggest_short_names() -> None:
    """Call it outside any transaction that holds a hospital's lock: it takes locks of its own."""
    renamed = rename(Hospital.objects.all())
    for start in range(0, len(renamed), BATCH):
        _save(renamed[start : start + BATCH])


@transaction.atomic
def _save(hospitals: list[Hospital]) -> None:
    """A name that someone chose meanwhile stays."""
    rows = Hospital.objects.filter(id__in=[each.id for each in hospitals], short_name_chosen=False)
    free = set(rows.locked().values_list("id", flat=True))
    Hospital.objects.bulk_create(
        [each for each in hospitals if each.id in free],
        update_conflicts=True,
        update_fields=["short_name"],
        unique_fields=["id"],
    )
