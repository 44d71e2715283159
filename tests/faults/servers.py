"""PostgreSQL, its standby and PgBouncer, private to the tests."""

import glob
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import psycopg
import yaml

from tests.processes import COMMAND, PROJECT, Process, find_program, free_port

SERVICES = yaml.safe_load((PROJECT / "docker" / "compose.yaml").read_text())["services"]
PROGRAMS = {"hospital-control": COMMAND, "celery": [sys.executable, "-m", "celery"]}
NOT_ROOT = {"user": "nobody"} if os.geteuid() == 0 else {}  # Neither server will run as root.


def command_of(service):
    program, *arguments = SERVICES[service]["command"]
    return [*(PROGRAMS.get(program) or [_installed(program)]), *arguments]


def _installed(program):
    # Debian keeps these off the path.
    postgresql = glob.glob(f"/usr/lib/postgresql/*/bin/{program}")  # noqa: PTH207
    return find_program(program, f"/usr/sbin/{program}", *postgresql)


class Database(Process):
    def __init__(self):
        self._folder = tempfile.TemporaryDirectory(prefix="hospital-control-")
        self.folder, self.port = Path(self._folder.name), free_port()
        if NOT_ROOT:
            shutil.chown(self.folder, **NOT_ROOT)
        self.address = f"127.0.0.1:{self.port}"
        self.url = self.url_of("postgres")
        super().__init__(self.prepare(), cwd=self.folder, **NOT_ROOT)

    def url_of(self, name, user="control"):
        return f"postgresql://{user}@{self.address}/{name}"

    def is_ready(self):
        with suppress(psycopg.OperationalError):
            return self.query("SELECT 1")
        return False

    def query(self, statement):
        with psycopg.connect(self.url, autocommit=True) as database:
            result = database.execute(statement)
            return result.fetchall() if result.description is not None else None

    def __exit__(self, *error):
        self.stop()
        self._folder.cleanup()


class PostgreSQL(Database):
    def __init__(self, *, copy_of=None, standby_of=None):
        self.source, self.is_standby = copy_of or standby_of, bool(standby_of)
        super().__init__()

    def prepare(self):
        if self.source:
            make = [_installed("pg_basebackup"), "-Nc", "fast", "-d", self.source.url]
            make += ["--write-recovery-conf"] if self.is_standby else []
        else:
            make = [_installed("initdb"), "-NA", "trust", "-E", "UTF8", "-U", "control"]
        make += ["-D", self.folder]
        subprocess.run(make, cwd=self.folder, check=True, capture_output=True, **NOT_ROOT)
        where = ["-D", self.folder, "-k", self.folder, "-h", "127.0.0.1", "-p", self.port]
        return [*command_of("postgres"), *where]

    def send(self, number):
        """To each of its sessions too, since they leave its process group."""
        if self.process.poll() is None:
            super().send(signal.SIGSTOP)
            children = subprocess.run(["pgrep", "-P", str(self.process.pid)], capture_output=True)
            for each in [*map(int, children.stdout.split()), self.process.pid]:
                with suppress(ProcessLookupError):
                    os.kill(each, number)
                    if number != signal.SIGSTOP:
                        os.kill(each, signal.SIGCONT)

    def stop(self, number=signal.SIGQUIT):
        """No checkpoint is made, so the next start is a recovery from a crash."""
        super().stop(number)

    def files_holding(self, text):
        found = subprocess.run(["grep", "-rlF", text, "."], cwd=self.folder, capture_output=True)
        return found.stdout.decode().split()


class PgBouncer(Database):
    """As it comes, but pooling by transaction, and with each one in a different session."""

    def __init__(self, postgres):
        self.postgres = postgres
        super().__init__()

    def prepare(self):
        (self.folder / "users").write_text('"control" ""\n')
        (self.folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={self.postgres.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self.port}\n"
            "unix_socket_dir =\nauth_type = trust\nauth_file = users\n"
            "pool_mode = transaction\nserver_round_robin = 1\n"
        )
        return [_installed("pgbouncer"), "pgbouncer.ini"]
