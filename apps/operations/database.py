"""Making sure that the database is ready before a command uses it."""

import sqlite3
from contextlib import closing

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from apps.core.refusals import Refusal


def is_embedded() -> bool:
    return connection.vendor == "sqlite"


def prepare_database() -> None:
    """Bring an embedded database up to date. A shared one is migrated only on purpose."""
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    if not is_embedded():
        raise Refusal("The database is not ready. Run `hospital-control migrate` first.")
    name = connection.settings_dict["NAME"]
    # Two commands may start at once on an empty folder. SQLite lends its portable file lock.
    with closing(sqlite3.connect(name if name == ":memory:" else f"{name}.lock", 120)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def forget_old_pages() -> None:
    """SQLite's write-ahead log keeps what rows used to hold, until it is emptied."""
    if is_embedded():
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
