import atexit
import sqlite3
import threading
from collections import defaultdict, deque
from typing import Any

from django.db import OperationalError
from django.db.backends.sqlite3 import base

from hospital_control.settings.storage import LOCK_SECONDS

MOST_IDLE = 8

_idle: defaultdict[str, deque[sqlite3.Connection]] = defaultdict(lambda: deque(maxlen=MOST_IDLE))
_turns: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)


@atexit.register
def _close_idle() -> None:
    """Windows cannot delete a file that is open, as the demo does with its database."""
    for connections in _idle.values():
        while connections:
            connections.pop().close()


class DatabaseWrapper(base.DatabaseWrapper):
    """Keeps connections, since a new one reads the whole schema. Lines writers up, since SQLite
    would have them sleep and try again, and the unlucky ones would never get a turn."""

    _turn: "threading.Lock | None" = None

    @property
    def _file(self) -> str:
        return str(self.settings_dict["NAME"])

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        try:
            return _idle[self._file].pop()
        except IndexError:
            return super().get_new_connection(conn_params)

    def _close(self) -> None:
        try:
            if self.in_atomic_block or self.connection.in_transaction:
                self.connection.close()
            else:
                _idle[self._file].append(self.connection)
        finally:
            self._end_turn()

    def _start_transaction_under_autocommit(self) -> None:
        turn = _turns[self._file]
        if not turn.acquire(timeout=LOCK_SECONDS):
            raise OperationalError("database is locked")
        self._turn = turn
        try:
            super()._start_transaction_under_autocommit()  # type: ignore[misc]
        except BaseException:
            self._end_turn()
            raise

    def _set_autocommit(self, autocommit: bool) -> None:
        """`atomic` ends with this, whether it committed or rolled back."""
        self._end_turn()
        super()._set_autocommit(autocommit)  # type: ignore[misc]

    def _end_turn(self) -> None:
        if self._turn:
            self._turn.release()
            self._turn = None
