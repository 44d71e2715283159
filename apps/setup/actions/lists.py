"""A hospital list, from its upload through its preview to its import."""

from dataclasses import dataclass

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from apps.accounts.history import record
from apps.accounts.models import Grant
from apps.regions.lists.columns import Meaning
from apps.regions.lists.formats import MOST_BYTES
from apps.regions.lists.importing import import_table
from apps.regions.lists.report import Report
from apps.regions.lists.summary import headline
from apps.regions.lists.tables import Table, read_table
from apps.setup.models import Upload
from apps.setup.ownership import out_of_reach


@dataclass(frozen=True)
class Reading:
    """How she wants a list read."""

    columns: dict[str, Meaning | None]
    state: str
    keep_confirmed: bool
    assume_receiving: bool | None = None


def keep_upload(admin: Grant, file: "UploadedFile[bytes]", *, encoding: str) -> Upload:
    """It replaces her last. A file that holds no table is refused here."""
    name, content = file.name or "The file", file.read(MOST_BYTES + 1)
    read_table(content, name=name, encoding=encoding)
    with transaction.atomic():
        # A new id, so that a preview left open in another tab cannot import this file.
        Upload.objects.filter(grant=admin).delete()
        return Upload.objects.create(grant=admin, name=name, content=content, encoding=encoding)


def table_of(upload: Upload) -> Table:
    return read_table(bytes(upload.content), name=upload.name, encoding=upload.encoding)


def preview(admin: Grant, table: Table, reading: Reading) -> Report:
    return _import(admin, table, reading, dry_run=True)


def import_upload(admin: Grant, upload: Upload, table: Table, reading: Reading) -> Report:
    # The import saves in one transaction of its own. Around it, another would hold the embedded
    # database's only write lock for as long as the rows take to compare.
    report = _import(admin, table, reading, dry_run=False)
    with transaction.atomic():
        record(admin.region, admin.name, f"Imported {table.name}: {headline(report)}")
        upload.delete()
    return report


def _import(admin: Grant, table: Table, reading: Reading, *, dry_run: bool) -> Report:
    theirs = set(out_of_reach(admin).values_list("pk", flat=True))
    return import_table(
        table,
        columns=reading.columns,
        state=reading.state,
        keep_confirmed=reading.keep_confirmed,
        assume_receiving=reading.assume_receiving,
        dry_run=dry_run,
        may_change=lambda hospital: hospital.pk not in theirs,
    )
