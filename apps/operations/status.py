"""How each part is doing. It reads rows and memory only, so it never waits for Redis."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.conf import settings
from django.db import DatabaseError
from django.db.models import Q, QuerySet

from apps.core import clock
from apps.core.baked import baked
from apps.core.text import counted, duration
from apps.notifications.hub import hub
from apps.notifications.models import Page
from apps.operations.database import is_embedded, lacks_standby
from apps.operations.models import Pulse
from apps.operations.outage import NO_DATABASE

STOPPED_AFTER_SECONDS = 30
PAGE_IS_LATE_AFTER = timedelta(seconds=30)
PAGE_IS_FORGOTTEN_AFTER = timedelta(hours=1)


@dataclass(frozen=True)
class Check:
    part: str
    ok: bool
    detail: str
    meaning: str = ""  # What a nurse should know while it is not ok.
    figures: dict[str, int] = field(default_factory=dict)


def problems() -> list[str]:
    """Sentences for control's board. None when all is well."""
    return [check.meaning for check in checks() if not check.ok]


def checks() -> list[Check]:
    try:
        pulses = dict(_pulses())
        pages = _pages()
    except DatabaseError:
        return [Check("database", False, "Not answering.", NO_DATABASE), _redis()]
    return [
        _database(),
        _redis(),
        _pulse(
            Pulse.Part.CLOCK,
            pulses,
            "Timers have stopped, so nothing will escalate. Call any hospital that is silent.",
        ),
        _pulse(
            Pulse.Part.WORKER,
            pulses,
            "Pages go out about 10 s late: the worker has stopped. Tell IT when you can.",
        )
        if settings.REDIS_URL
        else Check("worker", True, "Not used: the web process sends pages."),
        pages,
    ]


def _database() -> Check:
    if lacks_standby():
        meaning = "The database cannot save anything. Use the radio and paper, and tell IT."
        return Check("database", False, "Waiting for its synchronous standby.", meaning)
    return Check("database", True, "SQLite, embedded." if is_embedded() else "PostgreSQL.")


def _redis() -> Check:
    if not settings.REDIS_URL:
        return Check("redis", True, "Not used.")
    if hub.relay.is_down:
        meaning = "Screens may be a few seconds behind: Redis is down. Nothing is lost. Tell IT."
        return Check("redis", False, "Not answering.", meaning)
    return Check("redis", True, "Answering.")


def _pulse(part: Pulse.Part, pulses: dict[str, datetime], meaning: str) -> Check:
    if part not in pulses:
        is_starting = hub.seconds_running < STOPPED_AFTER_SECONDS
        return Check(part.value, is_starting, "Has not run yet.", meaning)
    age = max(0, int((clock.now() - pulses[part]).total_seconds()))
    detail = f"Last ran {duration(age)} ago."
    return Check(part.value, age < STOPPED_AFTER_SECONDS, detail, meaning, {"age_seconds": age})


def _pages() -> Check:
    now = clock.now()
    unsent = len(_unsent(now - PAGE_IS_LATE_AFTER, now - PAGE_IS_FORGOTTEN_AFTER))
    detail = f"{counted(unsent, 'page')} of the last hour did not go out."
    meaning = f"{detail} Call any hospital that has not answered."
    return Check(
        "pages", not unsent, detail if unsent else "None unsent.", meaning, {"unsent": unsent}
    )


@baked
def _pulses() -> QuerySet[Pulse, tuple[str, datetime]]:
    return Pulse.objects.values_list("part", "at")


@baked
def _unsent(late_before: datetime, since: datetime) -> QuerySet[Page, int]:
    is_late = Q(state=Page.State.PENDING, created_at__lt=late_before)
    pages = Page.objects.filter(created_at__gt=since, incident__isnull=False)
    return pages.filter(Q(state=Page.State.FAILED) | is_late).values_list("pk", flat=True)
