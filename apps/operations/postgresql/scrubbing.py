"""PostgreSQL keeps what a row used to hold. Writing its table anew is the only way to lose it."""

from contextlib import suppress
from time import monotonic, sleep
from typing import Any

from django.apps import apps
from django.db import ProgrammingError, connection
from django.db.models import Max

from apps.incidents.models import Incident
from apps.operations.models import Pulse

ERASABLE = (
    "incidents.Incident",
    "incidents.Load",
    "incidents.Patient",
    "incidents.Reply",
    "notifications.Note",
    "notifications.Notification",
    "notifications.Page",
    "review.Critique",
)
# Loads wait while a table is written, so in an incident only one that takes a moment is.
SMALL_BYTES = 8_000_000
PATIENCE_SECONDS = 5

OLDER_TRANSACTIONS = """
SELECT count(*) FROM pg_stat_activity
WHERE (datname = current_database() OR datname IS NULL) AND pid <> pg_backend_pid()
    AND greatest(age(backend_xmin), age(backend_xid)) > age(%s::xid)
"""


def scrub() -> str | None:
    """Scrub whatever was erased since the last time, or say why that must wait."""
    erased_at = Incident.objects.aggregate(last=Max("erased_at"))["last"]
    if not erased_at or Pulse.objects.filter(part=Pulse.Part.SCRUB, at__gte=erased_at).exists():
        return None
    tables = [apps.get_model(label)._meta.db_table for label in ERASABLE]
    if obstacle := _obstacle(tables):
        return obstacle
    if busy := [table for table in tables if not _rewrite(table)]:
        return f"{busy[0]} is in use"
    _rewrite("pg_statistic", seconds=0)  # The planner's samples of the old values.
    with suppress(ProgrammingError), connection.cursor() as cursor:  # If this user is allowed to.
        cursor.execute("SELECT pg_switch_wal()")
        cursor.execute("CHECKPOINT")
    Pulse(Pulse.Part.SCRUB, erased_at).save()
    return None


def _obstacle(tables: list[str]) -> str | None:
    ours = "FROM pg_class WHERE oid = ANY(%s::regclass[])"
    if not _ask(f"SELECT bool_and(pg_has_role(relowner, 'USAGE')) {ours}", tables):
        return "this database user does not own the tables"
    largest = _ask(f"SELECT max(pg_total_relation_size(oid)) {ours}", tables)
    if largest > SMALL_BYTES and Incident.objects.live().exists():
        return "an incident is live"
    # The old rows would be copied too, for the sake of any transaction that can still see them.
    newest = _ask("SELECT pg_snapshot_xmax(pg_current_snapshot())::xid::text")
    give_up_at = monotonic() + PATIENCE_SECONDS
    while _ask(OLDER_TRANSACTIONS, newest):
        if monotonic() > give_up_at:
            return "an older transaction, such as a backup, is still reading"
        sleep(0.1)
    return None


def _rewrite(table: str, *, seconds: float = PATIENCE_SECONDS) -> bool:
    """It never gets in line for the table, since every load would then be in line behind it."""
    file, give_up_at = _ask("SELECT pg_relation_filenode(%s)", table), monotonic() + seconds
    while True:
        with connection.cursor() as cursor:
            cursor.execute(f"VACUUM (FULL, ANALYZE, SKIP_LOCKED) {table}")
        if _ask("SELECT pg_relation_filenode(%s)", table) != file:
            return True
        if monotonic() > give_up_at:
            return False
        sleep(0.1)


def _ask(query: str, *values: Any) -> Any:
    with connection.cursor() as cursor:
        cursor.execute(query, values)
        return cursor.fetchone()[0]
