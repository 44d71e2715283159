"""While a statement is kept waiting, a second connection finds out why.

No timeout could do this. A server that is frozen enforces none. And a frozen web process has many
requests in line for one lock, each of which would be given it and hold it for a whole timeout.
"""

import logging
import threading
from collections.abc import Callable
from time import monotonic, sleep
from typing import Any

import psycopg

logger = logging.getLogger(__name__)

OUR_NAME = "hospital-control"
LOOK_EVERY_SECONDS = 1
STALLED_AFTER_SECONDS = 6
STUCK_AFTER_SECONDS = 5

# A session is stalled if its client has gone quiet while it holds an incident's lock, or any that
# is wanted. One that was long in line has had its time already. A commit is stuck if no standby
# confirms it. Neither a commit nor another program's session is ever ended.
CLEAR_THE_WAY = f"""
WITH ours AS (
    SELECT pid, application_name AS process, wait_event_type AS awaits, wait_event,
        extract(epoch FROM now() - query_start) AS since_asking,
        extract(epoch FROM now() - state_change) AS since_answer
    FROM pg_stat_activity
    WHERE datname = current_database() AND starts_with(application_name, '{OUR_NAME} ')
), in_line AS (
    SELECT * FROM ours WHERE awaits = 'Lock'
), stalled AS (
    SELECT * FROM ours
    WHERE awaits = 'Client' AND since_asking > {STALLED_AFTER_SECONDS} AND since_answer > 1
        AND pid IN (
            SELECT unnest(pg_blocking_pids(pid)) FROM in_line
            UNION ALL
            SELECT pid FROM pg_locks
            WHERE relation = to_regclass('incidents_incident') AND mode = 'RowShareLock'
        )
), stuck AS (
    SELECT FROM ours WHERE wait_event = 'SyncRep' AND since_asking > {STUCK_AFTER_SECONDS}
), doomed AS (
    SELECT pid FROM stalled
    UNION
    SELECT pid FROM in_line
    WHERE EXISTS (TABLE stuck) OR (
        process IN (SELECT process FROM stalled) AND process <> current_setting('application_name')
    )
)
SELECT EXISTS (TABLE stalled), EXISTS (TABLE stuck), count(pg_terminate_backend(pid)) FROM doomed
"""


class Lookout:
    """What this process knows of one server."""

    def __init__(self, parameters: dict[str, Any], *, when_stuck: Callable[[], None]) -> None:
        self.parameters, self.when_stuck = parameters, when_stuck
        self.silent_since: float | None = None
        self._stuck_until = 0.0
        self._looking = threading.Lock()

    @property
    def is_stuck(self) -> bool:
        """Whether commits are waiting in vain for a synchronous standby."""
        return monotonic() < self._stuck_until

    def look_soon(self) -> None:
        if self._looking.acquire(blocking=False):
            threading.Thread(target=self._look_and_rest, name="lookout", daemon=True).start()

    def look_through(self, connection: psycopg.Connection[Any]) -> None:
        [(freed, is_stuck, _)] = connection.execute(CLEAR_THE_WAY)
        self.silent_since = None
        if freed:
            logger.warning("A process stalled while it held a lock. Its work was rolled back.")
        if is_stuck:
            self._stuck_until = monotonic() + STUCK_AFTER_SECONDS
            self.when_stuck()

    def _look_and_rest(self) -> None:
        try:
            with psycopg.connect(**self.parameters) as connection:
                self.look_through(connection)
        except psycopg.errors.ConnectionTimeout:
            pass
        except psycopg.Error:
            self.silent_since = None  # A refusal, as of one client too many, is a sign of life.
        finally:
            sleep(LOOK_EVERY_SECONDS)
            self._looking.release()
