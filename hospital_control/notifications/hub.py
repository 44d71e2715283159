"""One web process's switchboard: a single subscription and a single sweep serve all its sockets.

Sockets never touch the channel layer themselves, so they open and stay open without Redis.
"""

import asyncio
import logging
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Awaitable, Callable, Collection
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from typing import Any

from channels.db import database_sync_to_async
from channels.layers import get_channel_layer
from django.contrib.sessions.models import Session
from django.utils import timezone

from hospital_control.accounts.models import Grant
from hospital_control.notifications import push
from hospital_control.notifications.models import Inbox
from hospital_control.notifications.presence import note_screens

logger = logging.getLogger(__name__)

SWEEP_SECONDS = 2
HEARTBEAT_SECONDS = 3
PRESENCE_SECONDS = 5
UNHEALTHY_AFTER_SECONDS = 7
REJOIN_SECONDS = 600


@dataclass(eq=False)
class Listener:
    """An open socket. It is told things through its queue, so a slow one delays no other."""

    address: str
    grant_id: int
    session_key: str | None
    sound: bool
    queue: asyncio.Queue[dict[str, Any]] = field(default_factory=asyncio.Queue)


class Hub:
    def __init__(self) -> None:
        self.listeners: dict[str, set[Listener]] = defaultdict(set)
        self.swept_at = time.monotonic()

    def join(self, listener: Listener) -> None:
        self.listeners[listener.address].add(listener)

    def leave(self, listener: Listener) -> None:
        self.listeners[listener.address].discard(listener)

    @property
    def everyone(self) -> list[Listener]:
        return [listener for listeners in self.listeners.values() for listener in listeners]

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        push.send_on(asyncio.get_running_loop())
        tasks = [
            asyncio.create_task(keep_doing(self.relay, every=1)),
            asyncio.create_task(keep_doing(self.sweep, every=SWEEP_SECONDS)),
            asyncio.create_task(keep_doing(self.beat, every=HEARTBEAT_SECONDS)),
            asyncio.create_task(keep_doing(self.note_presence, every=PRESENCE_SECONDS)),
        ]
        try:
            yield
        finally:
            push.send_on(None)
            for task in tasks:
                task.cancel()

    async def relay(self) -> None:
        """Hand each push to the sockets that it is for."""
        layer = get_channel_layer()
        assert layer is not None
        channel, joined_at = await layer.new_channel(), -float("inf")
        try:
            while True:
                if time.monotonic() - joined_at > REJOIN_SECONDS:  # Membership expires.
                    await layer.group_add(push.GROUP, channel)
                    joined_at = time.monotonic()
                await self._hand_out((await layer.receive(channel))["pushes"])
        finally:
            await layer.group_discard(push.GROUP, channel)

    async def _hand_out(self, pushes: list[push.Push]) -> None:
        told = {address for address, frame in pushes if frame["type"] == "notification"}
        await self._dismiss_revoked([each for to in told for each in self.listeners.get(to, ())])
        for address, frame in pushes:
            for listener in self.listeners.get(address, ()):
                listener.queue.put_nowait(frame)

    async def sweep(self) -> None:
        """Find what no push brought, whatever the reason."""
        listeners = self.everyone
        heads = await in_thread(_heads)({each.address for each in listeners})
        await self._dismiss_revoked(listeners)
        for listener in listeners:
            listener.queue.put_nowait({"type": "head", "seq": heads.get(listener.address, 0)})
        self.swept_at = time.monotonic()

    async def beat(self) -> None:
        healthy = time.monotonic() - self.swept_at < UNHEALTHY_AFTER_SECONDS
        for listener in self.everyone:
            listener.queue.put_nowait({"type": "heartbeat", "healthy": healthy})

    async def note_presence(self) -> None:
        sound = {
            to: any(each.sound for each in here) for to, here in self.listeners.items() if here
        }
        if sound:
            await in_thread(note_screens)(sound)

    async def _dismiss_revoked(self, listeners: Collection[Listener]) -> None:
        if listeners:
            for listener in await in_thread(_revoked)(listeners):
                self.leave(listener)
                listener.queue.put_nowait({"type": "revoked"})


def _heads(addresses: set[str]) -> dict[str, int]:
    return dict(Inbox.objects.filter(address__in=addresses).values_list("address", "last_seq"))


def _revoked(listeners: Collection[Listener]) -> list[Listener]:
    """Those whose role was taken away, or who logged out, since they connected."""
    current = Grant.objects.current().filter(pk__in={each.grant_id for each in listeners})
    grants = set(current.values_list("pk", flat=True))
    unexpired = Session.objects.filter(
        pk__in={each.session_key for each in listeners} - {None}, expire_date__gt=timezone.now()
    )
    sessions = {None, *unexpired.values_list("pk", flat=True)}
    return [x for x in listeners if x.grant_id not in grants or x.session_key not in sessions]


def in_thread(function: Callable[..., Any]) -> Callable[..., Awaitable[Any]]:
    """Run database work off the loop, and off the one thread that Channels would share."""
    return database_sync_to_async(function, thread_sensitive=False)


async def keep_doing(job: Callable[[], Awaitable[object]], *, every: float) -> None:
    """Repeat a job for the life of the process. An outage is logged once, not once a round."""
    failing = False
    while True:
        try:
            await job()
            failing = False
        except Exception:
            if not failing:
                logger.exception("A background job failed, and will be tried again")
            failing = True
        await asyncio.sleep(every)


hub = Hub()
