"""docker/'s commands as plain processes, and the move from embedded to PostgreSQL."""

import re
import ssl
import subprocess
import sys
from contextlib import suppress

import httpx
from websockets.sync.client import connect

from tests.cast import PASSWORD
from tests.faults.installation import SERVICES, Remote, command_of
from tests.faults.stream import Stream
from tests.processes import PROJECT, Process, Server, environment, free_port, run, wait_until
from tests.sockets import Listener

# Keeps the proxy on loopback, and its certificates out of this machine's trust store.
PRIVATE = "admin off\ndefault_bind 127.0.0.1\nauto_https disable_redirects\nskip_install_trust"


def on_loopback(words, port):
    return [word.replace("0.0.0.0", "127.0.0.1").replace("8000", str(port)) for word in words]


def answers(http):
    with suppress(httpx.TransportError):
        return http.get("/healthz").status_code == 200
    return False


def test_a_nurse_logs_in_and_hears_an_activation_through_the_proxy(full, tmp_path):
    port, public = free_port(), f"https://127.0.0.1:{free_port()}"
    trusted = SERVICES["web"]["environment"]["FORWARDED_ALLOW_IPS"]
    env = full.env | {"HC_PUBLIC_URL": public, "FORWARDED_ALLOW_IPS": trusted}
    caddyfile = (PROJECT / "docker" / "Caddyfile").read_text().replace("admin off", PRIVATE)
    (tmp_path / "Caddyfile").write_text(caddyfile.replace("web:8000", f"127.0.0.1:{port}"))
    proxy = [word.replace("/etc/caddy", str(tmp_path)) for word in command_of("proxy")]
    homes = dict.fromkeys(["HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"], str(tmp_path))
    root = tmp_path / "caddy/pki/authorities/local/root.crt"

    with (
        Process(on_loopback(command_of("web"), port), env=env) as web,
        Process(proxy, env=env | homes),
    ):
        wait_until(lambda: root.exists() and root.read_text())
        tls = ssl.create_default_context(cafile=root)
        browser = httpx.Client(base_url=public, verify=tls, trust_env=False, timeout=60)
        wait_until(lambda: answers(browser), seconds=90)
        health = on_loopback(SERVICES["web"]["healthcheck"]["test"][2:], port)
        subprocess.run([sys.executable, *health], env={}, check=True)

        form = browser.get("/login/")
        token = re.search(r'csrfmiddlewaretoken" value="(\w+)', form.text)[1]
        typed = {"username": "st-peter-control", "password": PASSWORD, "csrfmiddlewaretoken": token}
        assert browser.post("/login/", data=typed, headers={"Origin": public}).status_code == 302
        assert all(cookie.secure for cookie in browser.cookies.jar)
        assert "max-age" in form.headers["Strict-Transport-Security"]
        plain = httpx.get(f"http://127.0.0.1:{port}/login/", trust_env=False)
        assert plain.headers["Location"] == f"{public}/login/"

        with connect(
            f"{public.replace('https', 'wss')}/ws/notifications/?after=999999",
            additional_headers={"Cookie": f"sessionid={browser.cookies['sessionid']}"},
            origin=public,
            ssl=tls,
            proxy=None,
        ) as socket:
            scene = Remote(full.headers["scene"], browser)
            crash = scene.activate()
            assert Listener(socket).notification()["kind"] == "activation"
            scene.post(f"{crash}end/")
    assert "Traceback" not in web.output


def test_an_embedded_installation_moves_to_postgresql_and_carries_on(embedded, full, tmp_path):
    with Stream(embedded) as stream:
        stream.carry_on()
        assert run("backup", tmp_path / "mid-incident", env=embedded.env).returncode == 0
    record = embedded.caller("control").all(f"{stream.incident}events/")
    assert run("backup", tmp_path / "last", env=embedded.env).returncode == 0
    full.query("CREATE DATABASE moved")
    url = full.postgres.url.removesuffix("postgres") + "moved"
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
