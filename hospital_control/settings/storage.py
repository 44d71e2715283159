"""Settings for the two sizes: SQLite in a folder, or PostgreSQL and Redis."""

import secrets
import sqlite3
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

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
    if urlsplit(url).scheme not in {"postgres", "postgresql"}:
        raise ImproperlyConfigured(
            "DATABASE_URL must start with postgresql://. Unset it to use the embedded database."
        )
    database: dict[str, Any] = environ.Env.db_url_config(url)
    database["ENGINE"] = "apps.operations.postgresql"
    database["CONN_HEALTH_CHECKS"] = True
    database["OPTIONS"] = {
        # The backend asks again after `timeout`, once it has seen that the server is there.
        "pool": {"min_size": 2, "max_size": 20, "timeout": 0.5, "reconnect_timeout": 1},
        "connect_timeout": NETWORK_SECONDS,
        # A cut cable closes no connection. Both ends must give up, or locks would stay held.
        "tcp_user_timeout": 5_000,
        "keepalives_idle": NETWORK_SECONDS,
        "keepalives_interval": 1,
        "options": f"-c lock_timeout={LOCK_SECONDS}s -c tcp_user_timeout=10s"
        " -c tcp_keepalives_idle=5s -c tcp_keepalives_interval=1s",
        **database.get("OPTIONS", {}),
    }
    return database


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
