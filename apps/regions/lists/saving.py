"""Stores what a comparison found, in one transaction."""

from collections import defaultdict

from django.db import IntegrityError, connection, transaction

from apps.core import clock
from apps.core.refusals import Conflict
from apps.regions.lists.comparing import Comparison
from apps.regions.models import Hospital
from apps.regions.naming import BATCH, NAMING_FIELDS, suggest_short_names


def save(comparison: Comparison) -> None:
    now = clock.now()
    for hospital in comparison.new:
        hospital.inventory_at = None if hospital.inventory is None else now
    # Only changed fields are written, so what a hospital saved meanwhile is not undone.
    by_fields = defaultdict(list)
    for hospital, changes in comparison.edited:
        values: dict[str, object] = {change.field: change.new for change in changes}
        if any(field.startswith("inventory_") for field in values):
            values["inventory_at"] = now
        if "short_name" in values:
            values["short_name_chosen"] = True
        for field, value in values.items():
            setattr(hospital, field, value)
        by_fields[frozenset(values)].append(hospital)
    try:
        with transaction.atomic():
            if connection.features.has_select_for_update:
                ids = [hospital.id for hospital, _ in comparison.edited]
                list(Hospital.objects.filter(id__in=ids).locked().values_list("id"))
            Hospital.objects.bulk_create(comparison.new, batch_size=BATCH)
            for fields, hospitals in by_fields.items():
                # An upsert, because `bulk_update` builds a CASE for every value and is far slower.
                Hospital.objects.bulk_create(
                    hospitals,
                    batch_size=BATCH,
                    update_conflicts=True,
                    update_fields=fields,
                    unique_fields=["id"],
                )
    except IntegrityError:
        raise Conflict("Someone else was adding the same hospitals. Import again.") from None
    if comparison.new or any(fields & NAMING_FIELDS for fields in by_fields):
        suggest_short_names()
