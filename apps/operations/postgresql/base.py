import os
import socket
import threading
from time import monotonic
from typing import Any

import psycopg
from django.db.backends.postgresql import base
from psycopg_pool import PoolTimeout

from apps.operations.postgresql.connection import Connection
from apps.operations.postgresql.lookout import OUR_NAME
from hospital_control.settings.storage import LOCK_SECONDS

PROBE_EVERY_SECONDS = 0.5
LONGEST_NAME = 63
MOST_PREPARED = 300

# Set once connected, because PgBouncer refuses them at the start. The URL's `options` come first.
SETTLE_IN = f"""
SELECT pg_backend_pid(), count(set_config(name, wanted, false))
FROM pg_settings JOIN (VALUES
    ('lock_timeout', '{LOCK_SECONDS}s'),
    -- The hospital list fits in memory, where its index beats reading it whole.
    ('random_page_cost', '1.1'),
    -- A cut cable closes no connection, so the server must give up on it too.
    ('tcp_user_timeout', '10s'), ('tcp_keepalives_idle', '5s'), ('tcp_keepalives_interval', '1s')
) AS ours (name, wanted) USING (name)
WHERE source <> 'client'
"""


class Probe:
    """Whether the server answers. All the threads that are waiting share one attempt."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.failure: str | None = None
        self.stands_until = 0.0

    def require_server(self, parameters: dict[str, Any]) -> None:
        # In an outage that is known already, only one of them waits to hear it again.
        if self.lock.acquire(blocking=not self.failure):
            try:
                if monotonic() > self.stands_until:
                    self.failure = _failure_of(parameters)
                    self.stands_until = monotonic() + PROBE_EVERY_SECONDS
            finally:
                self.lock.release()
        if failure := self.failure:
            raise psycopg.OperationalError(failure)


def _failure_of(parameters: dict[str, Any]) -> str | None:
    try:
        with Connection.connect(**parameters) as connection:
            connection.execute("SELECT 1")  # A pooler lets us in with no server behind it.
    except psycopg.OperationalError as error:
        return str(error)
    return None


class DatabaseWrapper(base.DatabaseWrapper):
    probe = Probe()

    def __init__(self, settings_dict: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        super().__init__(settings_dict, *args, **kwargs)
        if pool := settings_dict["OPTIONS"].get("pool"):
            pool["connection_class"] = Connection

    @property
    def lacks_standby(self) -> bool:
        return isinstance(self.connection, Connection) and self.connection.lookout.is_stuck

    def get_connection_params(self) -> dict[str, Any]:
        """The name tells a lookout which sessions are ours, and which belong to one process."""
        parameters = super().get_connection_params()
        given = parameters.get("application_name", "")
        name = f"{OUR_NAME} {os.getpid()}@{socket.gethostname()} {given}"[:LONGEST_NAME].strip()
        return parameters | {"application_name": name, "autocommit": True}

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        """A pool times out alike whether it is busy or the server is gone. Wait only if busy."""
        give_up_at = monotonic() + LOCK_SECONDS
        while True:
            try:
                connection = super().get_new_connection(conn_params)
            except PoolTimeout:
                self.probe.require_server(conn_params)
                if monotonic() > give_up_at:
                    raise
                # After a restart, the pool would drop its dead connections one by one, ever slower.
                self.pool.check()
            else:
                self.probe.failure = None
                return connection

    def _configure_connection(self, connection: Any) -> Any:
        [(backend, _)] = connection.execute(SETTLE_IN, prepare=False)
        connection.is_through_pooler = backend != connection.info.backend_pid
        connection.prepared_max = MOST_PREPARED
        if connection.is_through_pooler:  # The next statement may meet another session.
            connection.prepare_threshold = None
        return super()._configure_connection(connection)  # type: ignore[misc]

    def chunked_cursor(self) -> Any:
        """Outside a transaction, a pooler may send each fetch to a different session."""
        self.ensure_connection()
        if self.connection.is_through_pooler and not self.in_atomic_block:
            return self.cursor()
        return super().chunked_cursor()
