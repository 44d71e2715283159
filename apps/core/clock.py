"""The time, as actions see it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime

_scenario_time: ContextVar[datetime | None] = ContextVar("scenario_time", default=None)


def now() -> datetime:
    return _scenario_time.get() or datetime.now(UTC)


@contextmanager
def set_to(moment: datetime) -> Iterator[None]:
    """Let a replay play an hour of incident in a second."""
    token = _scenario_time.set(moment)
    try:
        yield
    finally:
        _scenario_time.reset(token)
