"""docker/'s commands as plain processes, and the move from embedded to PostgreSQL."""

import re
import socket
import subprocess
import sys
import time

import httpx
import pytest
from websockets.sync.client import connect

from tests.cast import PASSWORD
from tests.faults.installation import Remote
from tests.faults.proxy import Proxy, make_certificate
from tests.faults.servers import SERVICES, command_of
from tests.faults.stream import Stream
from tests.processes import PROJECT, Process, Server, environment, free_port, run, wait_until
from tests.sockets import Listener


def on_loopback(words, port):
    return [word.replace("0.0.0.0", "127.0.0.1").replace("8000", str(port)) for word in words]


@pytest.mark.parametrize(("ending", "certificate"), [("", "Caddy's"), ("/", "its own")])
def test_a_nurse_logs_in_and_hears_an_activation_through_the_proxy(
    full, tmp_path, ending, certificate
):
    own = make_certificate(tmp_path) if certificate == "its own" else None
    proxy = Proxy(tmp_path, ending=ending, own_certificate=own)
    public, port = proxy.url, proxy.behind
    trusted = SERVICES["web"]["environment"]["FORWARDED_ALLOW_IPS"]
    env = full.env | {"HC_PUBLIC_URL": public + ending, "FORWARDED_ALLOW_IPS": trusted}

    with Process(on_loopback(command_of("web"), port), env=env) as web, proxy:
        browser = proxy.http
        wait_until(lambda: browser.get("/healthz").status_code == 200, seconds=120)
        health = on_loopback(SERVICES["web"]["healthcheck"]["test"][2:], port)
        wait_until(lambda: subprocess.run([sys.executable, *health], env={}).returncode == 0)

        form = browser.get("/login/")
        token = re.search(r'csrfmiddlewaretoken" value="(\w+)', form.text)[1]
        typed = {"username": "st-peter-control", "password": PASSWORD, "csrfmiddlewaretoken": token}
        assert browser.post("/login/", data=typed, headers={"Origin": public}).status_code == 302
        assert all(cookie.secure for cookie in browser.cookies.jar)
        assert "max-age" in form.headers["Strict-Transport-Security"]
        plain = httpx.get(f"http://127.0.0.1:{port}/login/", trust_env=False, timeout=60)
        assert plain.headers["Location"] == f"{public}/login/"
        assert httpx.get(f"{proxy.plain_url}/login/", trust_env=False, timeout=60).is_redirect
        assert "HC_PUBLIC_URL" in browser.get("/", headers={"Host": "elsewhere.example"}).text

        with connect(
            f"{public.replace('https', 'wss')}/ws/notifications/?after=999999",
            additional_headers={"Cookie": f"sessionid={browser.cookies['sessionid']}"},
            origin=public,
            ssl=proxy.tls,
            proxy=None,
        ) as screen:
            scene = Remote(full.headers["scene"], browser)
            crash = scene.activate()
            assert Listener(screen).notification()["kind"] == "activation"
            scene.post(f"{crash}end/")
    assert "Traceback" not in web.output


def test_the_proxy_logs_a_502_without_the_one_time_link(tmp_path):
    link = "/password/0ne-t1me/"
    with Proxy(tmp_path) as proxy:
        assert proxy.http.get(link, headers={"Referer": proxy.url + link}).status_code == 502

    assert '"status":502' in proxy.output
    assert "0ne-t1me" not in proxy.output


def test_a_connection_from_the_proxy_is_kept_while_it_is_idle(full):
    """Uvicorn's own limit is 5 s, and a POST that meets a connection as it closes is lost."""
    with socket.create_connection(("127.0.0.1", full.webs[0].port), timeout=60) as kept:
        for pause in (6, 0):
            kept.sendall(b"HEAD /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
            assert kept.recv(4096).startswith(b"HTTP/1.1 200")
            time.sleep(pause)


@pytest.mark.parametrize(
    ("issued_to", "is_trusted", "outcome"),
    [
        ("127.0.0.1", True, "PONG"),
        ("127.0.0.1", False, "self-signed certificate"),
        ("127.0.0.2", True, "mismatch"),
    ],
)
def test_celery_checks_the_certificate_of_redis(tmp_path, issued_to, is_trusted, outcome):
    (certificate, key), port = make_certificate(tmp_path, issued_to), free_port()
    tls = ["--bind", "127.0.0.1", "--port", 0, "--tls-port", port, "--tls-auth-clients", "no"]
    tls += ["--tls-cert-file", certificate, "--tls-key-file", key]
    url = f"rediss://127.0.0.1:{port}/0" + (f"?ssl_ca_certs={certificate}" if is_trusted else "")
    ping = (
        "from hospital_control.celery import app\n"
        "with app.connection() as broker: broker.channel().client.ping(); print('PONG')"
    )
    with Process([*command_of("redis"), *tls]) as redis:
        wait_until(lambda: "Ready to accept connections" in redis.output)
        env = environment(HC_DATA_DIR=tmp_path, REDIS_URL=url)
        tried = subprocess.run(
            [sys.executable, "-c", ping], env=env, cwd=PROJECT, capture_output=True, text=True
        )

    assert outcome in (tried.stderr + tried.stdout).splitlines()[-1]


def test_an_embedded_installation_moves_to_postgresql_and_carries_on(embedded, full, tmp_path):
    with Stream(embedded) as stream:
        stream.carry_on()
        assert run("backup", tmp_path / "mid-incident", env=embedded.env).returncode == 0
    record = embedded.caller("control").all(f"{stream.incident}events/")
    assert run("backup", tmp_path / "last", env=embedded.env).returncode == 0
    full.query("CREATE DATABASE moved")
    url = full.postgres.url_of("moved")
    moved = environment(HC_DATA_DIR=tmp_path / "moved", DATABASE_URL=url)

    assert run("migrate", env=moved).returncode == 0
    restored = run("restore", tmp_path / "last", env=moved)

    assert "Verified 1 record" in restored.stdout, restored.stderr
    with Server(env=moved) as web:
        control = embedded.caller("control", web)
        assert control.all(f"{stream.incident}events/") == record
        assert control.send(control.activate(), "red")["id"] > len(stream.confirmed)
    laptop = environment(HC_DATA_DIR=tmp_path / "laptop")
    assert "Verified 1 record" in run("restore", tmp_path / "mid-incident", env=laptop).stdout
