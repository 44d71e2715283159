"""A connection that finds the primary among several hosts, and never waits without end."""

from contextlib import suppress
from functools import partial
from time import monotonic
from typing import Any, ClassVar, Self, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.rows import TupleRow

from apps.operations.postgresql.lookout import LOOK_EVERY_SECONDS, STUCK_AFTER_SECONDS, Lookout
from apps.operations.serving import serving
from hospital_control.settings.storage import LOCK_SECONDS

R = TypeVar("R")
Host = dict[str, Any]

SILENCE_SECONDS = 4
COMMANDS_SILENCE_SECONDS = 30
LONGEST_WAIT_SECONDS = LOCK_SECONDS + 5


class GivenUp(psycopg.OperationalError):
    """Whether the statement took effect is unknown, as when a connection is lost."""


class Connection(psycopg.Connection[TupleRow]):
    # The host that last took a connection. A failed one is not asked first for ever after.
    primary: ClassVar[Host] = {}
    lookouts: ClassVar[dict[tuple[object, ...], Lookout]] = {}

    host: Host
    lookout: Lookout
    is_through_pooler = False

    @classmethod
    def connect(cls, conninfo: str = "", **parameters: Any) -> Self:
        hosts = sorted(_hosts(parameters), key=lambda host: host != cls.primary)
        return cls._connect_to_first(hosts, parameters)

    @classmethod
    def _connect_to_first(cls, hosts: list[Host], parameters: dict[str, Any]) -> Self:
        failures = []
        for host in hosts:
            writable: dict[str, Any] = {"target_session_attrs": "read-write"} if host else {}
            try:
                connection = super().connect(**writable | parameters | host)
            except psycopg.OperationalError as error:
                failures.append(str(error).splitlines()[0])
                continue
            Connection.primary = connection.host = host
            connection.lookout = connection._shared_lookout(parameters)
            return connection
        raise psycopg.OperationalError("; ".join(failures))

    def _shared_lookout(self, parameters: dict[str, Any]) -> Lookout:
        """By address, since a name may come to mean another machine."""
        here = {"host": self.info.host, "hostaddr": self.info.hostaddr, "port": self.info.port}
        lookout = Lookout(parameters | here, when_stuck=partial(_leave, self.host, parameters))
        return self.lookouts.setdefault((*here.values(), self.info.dbname), lookout)

    def wait(self, gen: PQGen[R], *args: Any, **kwargs: Any) -> R:
        # It is closed, never canceled: PostgreSQL reports a canceled commit as a success, although
        # no standby has it.
        try:
            return super().wait(self._watched(gen), *args, **kwargs)
        except GivenUp:
            self.pgconn.finish()
            raise
        except psycopg.errors.ReadOnlySqlTransaction as error:
            self.pgconn.finish()
            raise GivenUp("the server is read-only, as a standby is") from error

    def _watched(self, exchange: PQGen[R]) -> PQGen[R]:
        """psycopg resumes an exchange when its socket is ready, or ten times a second if not."""
        began = monotonic()
        try:
            self._require_primary()
            wanted = next(exchange)
            while True:
                if ready := (yield wanted):
                    self.lookout.silent_since = None
                else:
                    self._bear_with(began)
                wanted = exchange.send(ready)
        except StopIteration as end:
            result: R = end.value
            return result

    def _require_primary(self) -> None:
        if self.host != self.primary:
            raise GivenUp("another server has become the primary")

    def _bear_with(self, began: float) -> None:
        self._require_primary()
        now, lookout = monotonic(), self.lookout
        lookout.silent_since = silent_since = lookout.silent_since or now
        if now - began < LOOK_EVERY_SECONDS:
            return
        lookout.look_soon()
        is_serving = serving.is_set()
        if now - silent_since > (SILENCE_SECONDS if is_serving else COMMANDS_SILENCE_SECONDS):
            raise GivenUp("the server has stopped answering")
        longest = STUCK_AFTER_SECONDS if lookout.is_stuck else LONGEST_WAIT_SECONDS
        if is_serving and now - began > longest:
            raise GivenUp("the server took too long")


def _hosts(parameters: dict[str, Any]) -> list[Host]:
    """What tells each host from the others: nothing, if there is only one."""
    given = {name: str(parameters.get(name, "")) for name in ("host", "hostaddr", "port")}
    lists = {name: value.split(",") for name, value in given.items() if "," in value}
    rows = zip(*lists.values(), strict=False)
    return [dict(zip(lists, row, strict=True)) for row in rows] or [{}]


def _leave(stuck: Host, parameters: dict[str, Any]) -> None:
    """A primary that misses its standby may have been replaced by it."""
    others = [host for host in _hosts(parameters) if host != stuck]
    with suppress(psycopg.OperationalError):
        Connection._connect_to_first(others, parameters).close()
