from contextlib import contextmanager
from datetime import datetime
from io import StringIO
from pathlib import Path
from types import SimpleNamespace

import pytest
import time_machine
from django.core.management import call_command
from django.db import connection

from tests.conftest import Clock
from tests.releases import kept


@pytest.fixture(scope="module", params=kept.RELEASES)
def release(request):
    return request.param


@pytest.fixture(scope="module", params=["upgraded", "restored"])
def opened(request, release, django_db_setup, django_db_blocker, tmp_path_factory):
    """The release's database in place of the suite's, as an operator would bring it up to date."""
    folder, seen = tmp_path_factory.mktemp(release), kept.document(release, "seen")
    seen = SimpleNamespace(**seen, way=request.param)
    with django_db_blocker.unblock(), another_database(folder):
        with time_machine.travel(datetime.fromisoformat(seen.now), tick=False):
            if request.param == "upgraded":
                load(release)
            call_command("migrate", verbosity=0, skip_checks=True)
            if request.param == "restored":
                (folder / "backup").write_bytes(kept.content(release, "backup"))
                call_command("restore", folder / "backup", stdout=StringIO())
        yield seen


@pytest.fixture
def seen(opened, db, settings):
    """What the release saw, with the clock where it stopped. Each test's changes are undone."""
    settings.SECRET_KEY = opened.secret_key
    with time_machine.travel(datetime.fromisoformat(opened.now), tick=False) as traveller:
        yield SimpleNamespace(**vars(opened), clock=Clock(traveller))


@contextmanager
def another_database(folder):
    usual = connection.settings_dict["NAME"]
    is_embedded = connection.vendor == "sqlite"
    name = str(folder / "released.sqlite3") if is_embedded else f"{usual}_released"
    if not is_embedded:
        execute(f'DROP DATABASE IF EXISTS "{name}"')
        execute(f'CREATE DATABASE "{name}"')
    use(name)
    try:
        yield
    finally:
        use(usual)
        if not is_embedded:
            execute(f'DROP DATABASE "{name}"')


def use(name):
    connection.close()
    if connection.vendor != "sqlite":
        connection.close_pool()
    connection.settings_dict["NAME"] = name


def load(release):
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        Path(name).write_bytes(kept.content(release, "embedded.sqlite3"))
    else:
        execute(kept.content(release, "postgresql.sql").decode())
        use(name)  # The dump empties its session's search path.


def execute(statements):
    with connection.cursor() as cursor:
        cursor.execute(statements)
