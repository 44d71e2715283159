"""Whole installations, private to the tests. Their commands are those of docker/compose.yaml."""

import glob
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress

import psycopg
import yaml

from tests.cast import Caller
from tests.processes import (
    COMMAND,
    PROJECT,
    Process,
    Redis,
    Server,
    environment,
    find_program,
    free_port,
    run,
    wait_until,
)

SERVICES = yaml.safe_load((PROJECT / "docker" / "compose.yaml").read_text())["services"]
PROGRAMS = {"hospital-control": COMMAND, "celery": [sys.executable, "-m", "celery"]}


def command_of(service):
    program, *arguments = SERVICES[service]["command"]
    return [*(PROGRAMS.get(program) or [_installed(program)]), *arguments]


def _installed(program):
    # Debian keeps PostgreSQL's server programs off the path.
    return find_program(program, *glob.glob(f"/usr/lib/postgresql/*/bin/{program}"))  # noqa: PTH207


class PostgreSQL(Process):
    def __init__(self, folder):
        port, owner = free_port(), {}
        if os.geteuid() == 0:  # It will not run as root.
            shutil.chown(folder, "nobody")
            owner = {"user": "nobody"}
        initdb = [_installed("initdb"), "-NA", "trust", "-E", "UTF8", "-U", "control", folder]
        subprocess.run(initdb, cwd=folder, check=True, capture_output=True, **owner)
        where = ["-D", folder, "-k", folder, "-h", "127.0.0.1", "-p", port]
        super().__init__([*command_of("postgres"), *where], cwd=folder, **owner)
        self.url = f"postgresql://control@127.0.0.1:{port}/postgres"

    def is_ready(self):
        with suppress(psycopg.OperationalError), psycopg.connect(self.url):
            return True
        return False

    def stop(self, number=signal.SIGQUIT):
        """No checkpoint is made, so the next start is a recovery from a crash."""
        super().stop(number)


class Remote(Caller):
    def __init__(self, headers, http):
        self.headers, self.http = headers, http


class Installation:
    def seed(self, pager):
        self.pager = pager
        seeded = subprocess.run(
            [sys.executable, "-m", "tests.faults.seed", pager.address],
            env=self.env | {"DJANGO_SETTINGS_MODULE": "hospital_control.settings.installed"},
            cwd=PROJECT,
            capture_output=True,
            text=True,
        )
        assert seeded.returncode == 0, seeded.stderr
        self.headers = json.loads(seeded.stdout)

    def caller(self, name, web=None):
        return Remote(self.headers[name], (web or self.webs[0]).http)

    def status(self, web=None):
        return (web or self.webs[0]).http.get("/statusz").json()


class Embedded(Installation):
    def __init__(self, running, folder, pager):
        self.env = environment(HC_DATA_DIR=folder)
        self.seed(pager)
        self.webs = self.ours = [running.enter_context(Server(env=self.env))]


class Full(Installation):
    """PostgreSQL, Redis, two web processes, the worker and beat."""

    def __init__(self, running, folder, pager):
        cluster = running.enter_context(tempfile.TemporaryDirectory(prefix="hospital-control-"))
        self.postgres = running.enter_context(PostgreSQL(cluster))
        self.redis = running.enter_context(Redis())
        self.env = environment(
            HC_DATA_DIR=folder, DATABASE_URL=self.postgres.url, REDIS_URL=self.redis.url
        )
        migrated = run(*SERVICES["migrate"]["command"][1:], env=self.env)
        assert migrated.returncode == 0, migrated.stderr
        self.seed(pager)
        self.worker, self.beat = (
            running.enter_context(Process(command_of(each), env=self.env, cwd=PROJECT))
            for each in ("worker", "beat")
        )
        self.webs = [running.enter_context(Server(env=self.env)) for _ in range(2)]
        self.ours = [*self.webs, self.worker, self.beat]

    def start_whatever_is_stopped(self):
        for part in (self.postgres, self.redis, *self.ours):
            part.send(signal.SIGCONT)
            if part.process.poll() is not None:
                part.start()
        wait_until(lambda: all(self.status(web)["redis"]["ok"] for web in self.webs))

    def wait_for_the_worker(self):
        """Until it has finished a task since this was called."""
        self.query("DELETE FROM operations_pulse WHERE part = 'worker'")
        wait_until(lambda: "age_seconds" in self.status()["worker"], seconds=60)

    def query(self, statement):
        with psycopg.connect(self.postgres.url, autocommit=True) as database:
            result = database.execute(statement)
            return result.fetchall() if result.description else None
