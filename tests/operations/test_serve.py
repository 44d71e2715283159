import io
import socket

import pytest
from django.core.management import call_command

from apps.core.refusals import Refusal
from apps.operations.management.commands import serve
from tests.processes import environment, free_port, run


@pytest.fixture
def start(db, monkeypatch):
    """Runs `serve` up to the moment at which it would listen."""

    def started(*arguments):
        asked, warnings = {}, io.StringIO()
        monkeypatch.setattr(serve, "run_server", asked.update)
        call_command("serve", "--port", free_port(), *arguments, stderr=warnings)
        return asked, warnings.getvalue()

    return started


def test_by_default_it_serves_this_machine_alone(start, client):
    asked, warnings = start()

    assert (asked["host"], warnings) == ("127.0.0.1", "")
    assert client.get("/login/", headers={"Host": "elsewhere.example"}).status_code == 400


def test_it_warns_of_a_public_address_without_https(start, settings):
    settings.PUBLIC_URL = "http://control.example.org"

    assert "Without HTTPS" in start()[1]


def test_workers_that_could_not_hear_each_other_are_not_started(start, settings):
    settings.REDIS_URL = ""

    asked, warnings = start("--workers", "4")

    assert asked["workers"] == 1
    assert "more need DATABASE_URL and REDIS_URL" in warnings


def test_a_port_in_use_is_refused_in_a_sentence(start):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(Refusal, match="--port"):
        start("--port", taken.getsockname()[1])


def test_djangos_deployment_check_is_clean_behind_https_and_the_key_is_private(tmp_path):
    env = environment(HC_DATA_DIR=tmp_path, HC_PUBLIC_URL="https://control.example.org")

    checked = run("check", "--deploy", env=env)

    assert "no issues (0 silenced)" in checked.stdout, checked.stderr
    assert {each.stat().st_mode & 0o077 for each in tmp_path.iterdir()} == {0}


@pytest.mark.parametrize("name", ["DATABASE_URL", "REDIS_URL", "HC_PUBLIC_URL"])
def test_a_setting_that_cannot_work_is_named_and_not_quoted(tmp_path, name):
    refused = run("check", env=environment(HC_DATA_DIR=tmp_path, **{name: "user:s3cret@host"}))

    assert refused.returncode == 1
    assert refused.stderr.startswith(f"{name} must")
    assert "s3cret" not in refused.stderr
