"""docker/Caddyfile in front of a port, with other ports standing in for 80 and 443."""

import ssl
import subprocess
from contextlib import suppress

import httpx

from tests.faults.servers import command_of
from tests.processes import PROJECT, Process, environment, find_program, free_port


def make_certificate(folder, name="127.0.0.1"):
    """A self-signed certificate for that IP address, and its key."""
    certificate, key = folder / f"{name}.crt", folder / f"{name}.key"
    make = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -days 1"
    names = ["-subj", f"/CN={name}", "-addext", f"subjectAltName=IP:{name}"]
    command = [find_program("openssl"), *make.split(), *names, "-out", certificate, "-keyout", key]
    subprocess.run(command, check=True, capture_output=True)
    return certificate, key


class Proxy(Process):
    def __init__(self, folder, *, ending="", own_certificate=None):
        self.behind, http, https = free_port(), free_port(), free_port()
        self.url, self.plain_url = f"https://127.0.0.1:{https}", f"http://127.0.0.1:{http}"
        # Keeps it on loopback, and its certificates out of this machine's trust store.
        private = (
            f"default_bind 127.0.0.1\nhttp_port {http}\nhttps_port {https}\nskip_install_trust"
        )
        shipped = (PROJECT / "docker" / "Caddyfile").read_text()
        ours = shipped.replace("admin off", f"admin off\n{private}")
        (folder / "Caddyfile").write_text(ours.replace("web:8000", f"127.0.0.1:{self.behind}"))
        env = environment(
            HC_PUBLIC_URL=self.url + ending,
            CADDY_TLS=own_certificate and "tls {} {}".format(*own_certificate),
            **dict.fromkeys(["HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"], folder),
        )
        made = folder / "caddy/pki/authorities/local/root.crt"
        self.root = own_certificate[0] if own_certificate else made
        command = [word.replace("/etc/caddy", str(folder)) for word in command_of("proxy")]
        super().__init__(command, env=env)

    def is_ready(self):
        with suppress(OSError, httpx.TransportError):
            self.tls = ssl.create_default_context(cafile=self.root)
            self.http = httpx.Client(
                base_url=self.url, verify=self.tls, trust_env=False, timeout=60
            )
            return self.http.get("/healthz")
        return False
