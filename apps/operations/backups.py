"""A backup is an SQLite database, whichever size made it. So either size can restore it."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path

from django.apps import apps
from django.core.management.color import no_style
from django.db import DatabaseError, OperationalError, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model
from django.db.utils import ConnectionHandler

from apps.core.refusals import Refusal
from apps.operations.database import is_embedded

LIVE, FILE = "default", "file"
BATCH = 2_000


def back_up(path: Path) -> None:
    """Write everything as it was at one moment. The file appears whole, or not at all."""
    if path.exists():
        raise Refusal(f"{path} exists already. Choose another name.")
    if not path.parent.is_dir():
        raise Refusal(f"There is no folder {path.parent}.")
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".backup-") as folder:
        draft = Path(folder) / "draft"
        (_copy_pages if is_embedded() else _copy_snapshot)(draft)
        draft.chmod(0o600)
        draft.replace(path)


def restore(path: Path) -> None:
    """Fill an empty installation: all of the backup, or nothing. The file is left as it is."""
    if any(model._base_manager.exists() for model in _kept_models()):
        raise Refusal("This installation holds data already. Restore into an empty one.")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copyfile(path, Path(folder) / "copy"))
        _require_sound(copy, name=path)
        with _opened(copy) as file:
            _migrate(file)  # It may be from an earlier version.
            try:
                _copy_rows(source=FILE, target=LIVE)
            except OperationalError:
                raise
            except DatabaseError as error:
                cause = str(error).splitlines()[0]
                raise Refusal(f"Nothing was restored. The database refused: {cause}") from None


def _copy_pages(draft: Path) -> None:
    live = connections[LIVE]
    live.ensure_connection()
    with closing(sqlite3.connect(draft, isolation_level=None)) as file:
        live.connection.backup(file)
        file.execute("PRAGMA journal_mode=DELETE")
        file.execute("PRAGMA secure_delete=ON")
        file.execute("DELETE FROM django_session")  # Each row is as good as a password.


def _copy_snapshot(draft: Path) -> None:
    with _opened(draft) as file:
        _migrate(file)
        with transaction.atomic(LIVE), connections[LIVE].cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            _copy_rows(source=LIVE, target=FILE)


def _copy_rows(*, source: str, target: str) -> None:
    models = _kept_models()
    # Foreign keys are checked at the commit, so the tables may come in any order.
    with transaction.atomic(target), connections[target].cursor() as cursor:
        for model in models:
            rows = model._base_manager.using(source).order_by("pk").iterator(BATCH)
            while batch := list(islice(rows, BATCH)):
                model._base_manager.using(target).bulk_create(batch)
        for statement in connections[target].ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)


def _kept_models() -> list[type[Model]]:
    """Ours and the second factors, less those that only say what is running at the moment."""
    passing = {"operations.Pulse", "notifications.Presence", "web.Guesser"}
    return [
        model
        for model in apps.get_models(include_auto_created=True)
        if model._meta.app_config.name.startswith(("apps.", "allauth.mfa"))
        and model._meta.label not in passing
    ]


def _require_sound(copy: Path, *, name: Path) -> None:
    try:
        with closing(sqlite3.connect(copy)) as file:
            applied = set(file.execute("SELECT app, name FROM django_migrations"))
            is_whole = file.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    except sqlite3.DatabaseError:
        applied, is_whole = set(), False
    if not is_whole or not any(app == "incidents" for app, _ in applied):
        raise Refusal(f"{name} is not a Hospital Control backup, or it is damaged.")
    if applied - set(MigrationExecutor(connections[LIVE]).loader.applied_migrations):
        raise Refusal(f"{name} was made by a later version. Upgrade, then restore it.")


@contextmanager
def _opened(path: Path) -> Iterator[BaseDatabaseWrapper]:
    described = {"ENGINE": "django.db.backends.sqlite3", "NAME": path}
    file = connections[FILE] = ConnectionHandler({LIVE: {}, FILE: described})[FILE]
    try:
        yield file
    finally:
        file.close()
        del connections[FILE]


def _migrate(file: BaseDatabaseWrapper) -> None:
    def refuse(*query: object) -> None:
        raise RuntimeError("A data migration must use `schema_editor.connection`, not the default.")

    with connections[LIVE].execute_wrapper(refuse):
        executor = MigrationExecutor(file)
        executor.migrate(executor.loader.graph.leaf_nodes())
