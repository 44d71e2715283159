"""Real processes, on loopback. Each is stopped by its id."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import pytest
from django.conf import settings
from django.db import connection

PROJECT = Path(__file__).resolve().parent.parent
COMMAND = [sys.executable, str(PROJECT / "manage.py")]
OUR_SETTINGS = ("HC_", "DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE")


def find_program(*names):
    """The path of the first of these that is installed. The test is skipped if none is."""
    for name in names:
        if path := shutil.which(name):
            return path
    return pytest.skip(f"{names[0]} was not found")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"still not so after {seconds} s"
        time.sleep(0.05)
    return result


def environment(**ours):
    """This process's environment, with none of the product's settings but those given."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(OUR_SETTINGS)}
    inherited.pop("PYTHONDONTWRITEBYTECODE", None)  # Or each process would compile the product.
    return inherited | {name: str(value) for name, value in ours.items() if value}


def environment_of_the_suite():
    """Points another process at the database that this test is using."""
    url, name = os.environ.get("DATABASE_URL"), connection.settings_dict["NAME"]
    return environment(
        HC_DATA_DIR=settings.DATA_DIR,
        HC_SECRET_KEY=settings.SECRET_KEY,
        DATABASE_URL=url and urlsplit(url)._replace(path=f"/{name}").geturl(),
        REDIS_URL=settings.REDIS_URL,
    )


def run(*arguments, env, input=None):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(
        command, env=env, input=input, capture_output=True, text=True, timeout=120
    )


class Process:
    def __init__(self, command, *, env=None, **options):
        self.command, self.env, self.options = [str(word) for word in command], env, options
        self.log = tempfile.NamedTemporaryFile("a+")  # noqa: SIM115

    def start(self):
        self.process = subprocess.Popen(
            self.command,
            env=self.env,
            stdin=subprocess.DEVNULL,
            stdout=self.log,
            stderr=self.log,
            start_new_session=True,
            **self.options,
        )
        try:
            wait_until(lambda: self.process.poll() is not None or self.is_ready(), seconds=90)
            assert self.process.poll() is None, self.output
        except BaseException:
            self.stop()
            raise
        return self

    def is_ready(self):
        return True

    @property
    def output(self):
        return Path(self.log.name).read_text()

    def send(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, number)

    def stop(self, number=signal.SIGTERM):
        self.send(number)
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(10)
        self.send(signal.SIGKILL)
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *error):
        self.stop()


class Server(Process):
    def __init__(self, *arguments, env, command=COMMAND, verb="serve", **options):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.http = httpx.Client(base_url=self.url, timeout=60, trust_env=False)
        super().__init__([*command, verb, "--port", self.port, *arguments], env=env, **options)

    def is_ready(self):
        with suppress(httpx.TransportError):
            return self.http.get("/healthz").status_code == 200
        return False


class Redis(Process):
    """A private Redis that keeps nothing on disk."""

    def __init__(self):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        program = find_program("redis-server")
        super().__init__([program, "--bind", "127.0.0.1", "--port", self.port, "--save", ""])

    def is_ready(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
            return True
        return False
