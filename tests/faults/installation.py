"""Whole installations, private to the tests. Their commands are those of docker/compose.yaml."""

import json
import signal
import subprocess
import sys

from tests.cast import Caller
from tests.faults.servers import SERVICES, PostgreSQL, command_of
from tests.processes import PROJECT, Process, Redis, Server, environment, run, wait_until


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
        self.postgres = running.enter_context(PostgreSQL())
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
        for part in ("database", "redis"):
            wait_until(lambda: all(self.status(web)[part]["ok"] for web in self.webs))  # noqa: B023

    def wait_for_the_worker(self):
        """Until it has finished a task since this was called."""
        self.query("DELETE FROM operations_pulse WHERE part = 'worker'")
        wait_until(lambda: "age_seconds" in self.status()["worker"], seconds=60)

    def query(self, statement):
        return self.postgres.query(statement)


class Beside(Installation):
    """Two more web processes, with another way to the same people's data."""

    def __init__(self, running, full, url, *, redis_number):
        redis = full.redis.url.removesuffix("0") + str(redis_number)
        self.env, self.headers = full.env | {"DATABASE_URL": url, "REDIS_URL": redis}, full.headers
        self.webs = self.ours = [running.enter_context(Server(env=self.env)) for _ in range(2)]
