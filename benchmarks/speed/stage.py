"""Scratch installations, in the size that DATABASE_URL and REDIS_URL choose."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

from tests.processes import PROJECT, Server, environment

DATABASE_URL = os.environ.get("DATABASE_URL")
SECRET_KEY = secrets.token_urlsafe(50)


class Stage(ExitStack):
    """Whatever it makes is stopped and removed at the end."""

    def database(self, *, like=None):
        """The environment for a new database: empty, or a copy of another."""
        folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="speed_")))
        url = None
        if DATABASE_URL:
            template = Path(like["HC_DATA_DIR"]).name if like else "template1"
            _administer(f"CREATE DATABASE {folder.name} TEMPLATE {template}")
            self.callback(_administer, f"DROP DATABASE {folder.name} WITH (FORCE)")
            url = urlsplit(DATABASE_URL)._replace(path=f"/{folder.name}").geturl()
        elif like:
            shutil.copytree(like["HC_DATA_DIR"], folder, dirs_exist_ok=True)
        return environment(
            HC_DATA_DIR=folder,
            HC_SECRET_KEY=SECRET_KEY,
            DATABASE_URL=url,
            REDIS_URL=url and os.environ["REDIS_URL"],
        )

    def product(self, env, *arguments):
        return self.enter_context(Server(*arguments, env=env))

    def bare(self):
        command = [sys.executable, "-m", "benchmarks.speed.bare"]
        return self.enter_context(Server(env=self.database(), command=command, cwd=PROJECT))


def fill(env, *arguments):
    printed = subprocess.check_output(
        [sys.executable, "-m", "benchmarks.speed.fill", *map(str, arguments)],
        env=env | {"DJANGO_SETTINGS_MODULE": "hospital_control.settings.installed"},
        cwd=PROJECT,
    )
    if DATABASE_URL:  # Autovacuum would have done this long ago in a database of that age.
        _administer("VACUUM ANALYZE", url=env["DATABASE_URL"])
    return json.loads(printed or "null")


def megabytes(server):
    """The process's peak resident memory."""
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def _administer(statement, url=DATABASE_URL):
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(statement)
