"""One web process's switchboard: a single subscription and a single sweep serve all its sockets.

Sockets never touch the channel layer themselves, so they open and stay open without Redis.
"""

import asyncio
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.conf import settings
from django.contrib.sessions.models import Session
from django.db import DatabaseError
from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.models import Grant
from apps.core.baked import baked
from apps.notifications import push
from apps.notifications.background import in_thread, keep_doing, meanwhile
from apps.notifications.inboxes import last_numbers
from apps.notifications.presence import note_screens
from apps.notifications.relay import Relay

SWEEP_SECONDS = 2
HEARTBEAT_SECONDS = 3
PRESENCE_SECONDS = 5
UNHEALTHY_AFTER_SECONDS = 7
ASLEEP_AFTER_SECONDS = 7


@dataclass(eq=False)
class Listener:
    """An open socket. It is told things through its queue, so a slow one delays no other."""

    address: str
    grant_id: int
    session_key: str | None
    password_hash: str | None
    sound: bool
    queue: asyncio.Queue[dict[str, Any]] = field(default_factory=asyncio.Queue)
    spoke_at: float = field(default_factory=time.monotonic)

    def says(self, *, sound: bool) -> None:
        self.sound, self.spoke_at = sound, time.monotonic()

    @property
    def is_awake(self) -> bool:
        """A browser holds the socket of a frozen or broken page open, so a page must speak."""
        return self.session_key is None or time.monotonic() - self.spoke_at < ASLEEP_AFTER_SECONDS


class Hub:
    def __init__(self) -> None:
        self.listeners: dict[str, set[Listener]] = defaultdict(set)
        self.waiting: asyncio.Queue[list[push.Push]]
        self.relay = Relay(heard=self.take, missed=self.refresh_boards)
        self.started_at: float | None = None
        self.swept_at = time.monotonic()

    def join(self, listener: Listener) -> None:
        self.listeners[listener.address].add(listener)

    def leave(self, listener: Listener) -> None:
        self.listeners[listener.address].discard(listener)

    @property
    def everyone(self) -> list[Listener]:
        return [listener for listeners in self.listeners.values() for listener in listeners]

    @property
    def seconds_running(self) -> float:
        return 0 if self.started_at is None else time.monotonic() - self.started_at

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        loop = asyncio.get_running_loop()
        self.waiting = asyncio.Queue()
        self.started_at = self.swept_at = time.monotonic()
        # The thread that has just committed has a connection at hand, so it does the checking.
        push.leave_to(
            lambda pushes: loop.call_soon_threadsafe(self.spread, pushes, self._unfit_for(pushes))
        )
        try:
            async with meanwhile(
                *(self.relay.jobs() if settings.REDIS_URL else ()),
                keep_doing("Pushing", self.hand_out, every=0),
                keep_doing("Reading inboxes", self.sweep, every=SWEEP_SECONDS),
                keep_doing("The heartbeat", self.beat, every=HEARTBEAT_SECONDS),
                keep_doing("Noting screens", self.note_presence, every=PRESENCE_SECONDS),
            ):
                yield
        finally:
            push.leave_to(None)

    def take(self, pushes: list[push.Push]) -> None:
        self.waiting.put_nowait(pushes)

    def spread(self, pushes: list[push.Push], revoked: list[Listener] | None = None) -> None:
        """This process's own sockets need no Redis. Without `revoked`, they are checked first."""
        if revoked is None:
            self.take(pushes)
        else:
            self._give(pushes, revoked)
        if settings.REDIS_URL:
            self.relay.pass_on(pushes)

    async def hand_out(self) -> None:
        """Give all the pushes that are waiting to the sockets that they are for."""
        pushes = list(await self.waiting.get())
        while not self.waiting.empty():
            pushes += self.waiting.get_nowait()
        revoked = await in_thread(self._unfit_for)(pushes)
        if revoked is None:  # Who may still hear is unknown, so these are left for the sweep.
            pushes = [each for each in pushes if each[1]["type"] != "notification"]
        self._give(pushes, revoked or [])

    def _unfit_for(self, pushes: list[push.Push]) -> list[Listener] | None:
        """Their hearers who may no longer hear. It runs off the loop, so it copies each set."""
        told = {address for address, frame in pushes if frame["type"] == "notification"}
        try:
            return _revoked([each for at in told for each in tuple(self.listeners.get(at, ()))])
        except DatabaseError:
            return None

    def _give(self, pushes: list[push.Push], revoked: list[Listener]) -> None:
        self._dismiss(revoked)
        for address, frame in pushes:
            for listener in self.listeners.get(address, ()):
                listener.queue.put_nowait(frame)

    async def sweep(self) -> None:
        """Find what no push brought, whatever the reason."""
        listeners = self.everyone
        heads = await in_thread(last_numbers)({each.address for each in listeners})
        self._dismiss(await in_thread(_revoked)(listeners))
        for listener in listeners:
            listener.queue.put_nowait({"type": "head", "seq": heads.get(listener.address, 0)})
        self.swept_at = time.monotonic()

    async def beat(self) -> None:
        healthy = time.monotonic() - self.swept_at < UNHEALTHY_AFTER_SECONDS
        for listener in self.everyone:
            listener.queue.put_nowait({"type": "heartbeat", "healthy": healthy})
        if self.relay.is_down:
            self.refresh_boards()

    def refresh_boards(self) -> None:
        """No row says that a board is out of date, so after a lost push all are taken to be."""
        for listener in self.everyone:
            listener.queue.put_nowait({"type": "changed", "incident": None})

    async def note_presence(self) -> None:
        awake = [each for each in self.everyone if each.is_awake]
        ready = {each.address for each in awake if each.sound}
        sound = {each.address: each.address in ready for each in awake}
        if sound:
            await in_thread(note_screens)(sound)

    def _dismiss(self, revoked: list[Listener]) -> None:
        for listener in revoked:
            self.leave(listener)
            listener.queue.put_nowait({"type": "revoked"})


def _revoked(listeners: Collection[Listener]) -> list[Listener]:
    """Those who lost their role, logged out or had their password reset since they connected."""
    grants = set(_current({each.grant_id for each in listeners}))
    keys = {each.session_key for each in listeners if each.session_key}
    sessions = {None, *_unexpired(keys, timezone.now())}
    return [
        each
        for each in listeners
        if (each.grant_id, each.password_hash) not in grants or each.session_key not in sessions
    ]


@baked
def _current(grants: set[int]) -> QuerySet[Grant, tuple[int, str | None]]:
    return Grant.objects.current().filter(pk__in=grants).values_list("pk", "user__password")


@baked
def _unexpired(keys: set[str], now: datetime) -> QuerySet[Session, str]:
    return Session.objects.filter(pk__in=keys, expire_date__gt=now).values_list("pk", flat=True)


hub = Hub()
