"""Saving some of a row's fields, and saying what that changed."""

from collections.abc import Mapping

from django.db import models

from apps.regions.lists.report import Change, Value


def save_fields(row: models.Model, values: Mapping[str, Value]) -> str:
    """Only what differs is written, so another person's change to another field survives."""
    compared = (Change(name, getattr(row, name), new) for name, new in values.items())
    changes = [change for change in compared if change.old != change.new]
    for change in changes:
        setattr(row, change.field, change.new)
    row.save(update_fields=[change.field for change in changes])
    return "; ".join(map(str, changes))
