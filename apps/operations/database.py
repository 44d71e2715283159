"""Making sure that the database is ready before a command uses it."""

import logging
import sqlite3
from contextlib import closing

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from apps.core.refusals import Refusal
from apps.incidents import append_only
from apps.operations.postgresql.scrubbing import scrub
from apps.operations.serving import serving

logger = logging.getLogger(__name__)


def is_embedded() -> bool:
    return connection.vendor == "sqlite"


def lacks_standby() -> bool:
    """Whether PostgreSQL answers but confirms nothing, for want of its synchronous standby."""
    return getattr(connection, "lacks_standby", False)


def release_stalled_locks() -> None:
    """On PostgreSQL, even before a load has had to wait for one."""
    connection.ensure_connection()
    with connection.wrap_database_errors:
        connection.connection.lookout.look_through(connection.connection)


def prepare_database() -> None:
    """Bring an embedded database up to date. A shared one is migrated only on purpose."""
    name = connection.settings_dict["NAME"]
    if settings.DRILLS_ONLY or name == ":memory:":
        _create_tables()
        return
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    if not is_embedded():
        raise Refusal("The database is not ready. Run `hospital-control migrate` first.")
    # Two commands may start at once on an empty folder. SQLite lends its portable file lock.
    with closing(sqlite3.connect(f"{name}.lock", 120)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def _create_tables() -> None:
    """For a database that is thrown away, and so never upgraded. Migrating it takes seconds."""
    if connection.introspection.table_names():
        return
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            editor.create_model(model)
    append_only.guard(connection)


def forget_old_pages() -> None:
    """A database's files keep what rows used to hold. A server scrubs PostgreSQL's by itself."""
    if is_embedded():
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    elif not serving.is_set() and not connection.in_atomic_block and (obstacle := scrub()):
        logger.warning(
            "The erased text is still in PostgreSQL's files, because %s. "
            "A running server tries again each minute.",
            obstacle,
        )
