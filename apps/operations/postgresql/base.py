import threading
from time import monotonic
from typing import Any

import psycopg
from django.db.backends.postgresql import base
from psycopg_pool import PoolTimeout

from hospital_control.settings.storage import LOCK_SECONDS

PROBE_EVERY_SECONDS = 0.5


class Probe:
    """Whether the server takes connections. All the threads that are waiting share one attempt."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.failure: str | None = None
        self.stands_until = 0.0

    def require_server(self, parameters: dict[str, Any]) -> None:
        with self.lock:
            if monotonic() > self.stands_until:
                try:
                    psycopg.connect(**parameters).close()
                    self.failure = None
                except psycopg.OperationalError as error:
                    self.failure = str(error)
                self.stands_until = monotonic() + PROBE_EVERY_SECONDS
            if self.failure:
                raise psycopg.OperationalError(self.failure)


class DatabaseWrapper(base.DatabaseWrapper):
    probe = Probe()

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        """A pool times out alike whether it is busy or the server is gone. Wait only if busy."""
        give_up_at = monotonic() + LOCK_SECONDS
        while True:
            try:
                return super().get_new_connection(conn_params)
            except PoolTimeout:
                self.probe.require_server(conn_params)
                if monotonic() > give_up_at:
                    raise
                # After a restart, the pool would drop its dead connections one by one, ever slower.
                self.pool.check()
