"""Settings for the two sizes: SQLite in a folder, or PostgreSQL and Redis."""

import re
import secrets
import sqlite3
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

LOCK_SECONDS = 15
NETWORK_SECONDS = 2


def sqlite(path: Path | str) -> dict[str, Any]:
    journal = "WAL" if wal_is_safe(sqlite3.sqlite_version_info) else "TRUNCATE"
    return {
        "ENGINE": "apps.operations.sqlite",
        "NAME": path,
        "OPTIONS": {
            # SQLite has no row locks: a writer takes the whole file before it reads anything.
            "transaction_mode": "IMMEDIATE",
            "timeout": LOCK_SECONDS,
            "init_command": (
                f"PRAGMA journal_mode={journal}; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON"
            ),
        },
    }


def wal_is_safe(version: tuple[int, ...]) -> bool:
    """Whether this SQLite has the fix for a rare corruption in write-ahead mode."""
    return (
        version >= (3, 51, 3) or (3, 50, 7) <= version < (3, 51) or (3, 44, 6) <= version < (3, 45)
    )


def postgresql(url: str) -> dict[str, Any]:
    if not url.lower().startswith(("postgres://", "postgresql://")):
        raise ImproperlyConfigured(
            "DATABASE_URL must start with postgresql://. Unset it to use the embedded database."
        )
    try:
        database = _parts_of(url)
    except ValueError:
        raise ImproperlyConfigured(
            "DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:5432/NAME. "
            "In a password, write / as %2F, # as %23 and ? as %3F."
        ) from None
    database["ENGINE"] = "apps.operations.postgresql"
    database["CONN_HEALTH_CHECKS"] = True
    database["OPTIONS"] = {
        # The backend asks again after `timeout`, once it has seen that the server is there.
        "pool": {"min_size": 2, "max_size": 20, "timeout": 0.5, "reconnect_timeout": 1},
        "connect_timeout": NETWORK_SECONDS,
        # A statement that is repeated is planned once.
        "server_side_binding": True,
        "prepare_threshold": 1,
        # A cut cable closes no connection.
        "tcp_user_timeout": 5_000,
        "keepalives_idle": NETWORK_SECONDS,
        "keepalives_interval": 1,
        **database.get("OPTIONS", {}),
    }
    return database


def _parts_of(url: str) -> dict[str, Any]:
    """Each host is read by itself, so that each keeps its own port, or the usual one."""
    several = re.fullmatch(r"(\w+://(?:[^/]*@)?)([^/?@]*,[^/?@]*)([/?].*)?", url)
    start, hosts, end = several.groups("") if several else (url, "", "")
    each = [environ.Env.db_url_config(start + host + end) for host in hosts.split(",")]
    database: dict[str, Any] = each[0]
    if several:
        database["HOST"] = ",".join(host["HOST"] for host in each)
        database["PORT"] = ",".join(str(host["PORT"]) for host in each)
    return database


def redis_broker(url: str) -> str:
    """Unless told otherwise, Celery would take any certificate."""
    parts = urlsplit(url)
    if parts.scheme != "rediss":
        return url
    options = {"ssl_cert_reqs": "required", **dict(parse_qsl(parts.query))}
    return parts._replace(query=urlencode(options)).geturl()


def redis_layer(url: str, *, database: dict[str, Any]) -> dict[str, Any]:
    return {
        # The list-based layer drops a connection that is idle for longer than its read timeout.
        "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
        "CONFIG": {
            "hosts": [{"address": url, "socket_connect_timeout": NETWORK_SECONDS}],
            # Publishing ignores Redis's database numbers, so installations are kept apart by name.
            "prefix": f"hospital-control{urlsplit(url).path}/{database['NAME']}",
        },
    }


def stored_secret(folder: Path) -> str:
    """The folder's secret key. Of several processes that start at once, one makes it."""
    path = folder / "secret-key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            path.hardlink_to(draft.name)
    return path.read_text().strip()
