"""Trading pushes with the other processes through Redis, and knowing when some were missed."""

import asyncio
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any

from channels.layers import get_channel_layer

from apps.notifications import push
from apps.notifications.background import keep_doing

PING_SECONDS = 1
SILENCE_SECONDS = 4


class Relay:
    """Each process pings the group, so silence means that the subscription is dead."""

    def __init__(
        self, *, heard: Callable[[list[push.Push]], None], missed: Callable[[], None]
    ) -> None:
        self.heard, self.missed = heard, missed
        self.is_down = False
        self._channel: str | None = None
        self._last_numbers: dict[str, int] = {}
        self._unsent: list[push.Push] = []
        self._has_news = asyncio.Event()

    def jobs(self) -> list[Coroutine[Any, Any, None]]:
        self._channel, self._has_news = None, asyncio.Event()
        return [
            keep_doing("Listening to Redis", self.listen, every=0),
            keep_doing("Publishing to Redis", self.publish, every=0),
        ]

    def pass_on(self, pushes: list[push.Push]) -> None:
        self._unsent += pushes
        self._has_news.set()

    async def publish(self) -> None:
        """Send all that is waiting as one message. With nothing to send, that is the ping."""
        with suppress(TimeoutError):
            await asyncio.wait_for(self._has_news.wait(), PING_SECONDS)
        self._has_news.clear()
        pushes, self._unsent = self._unsent, []
        await push.publish(pushes)

    async def listen(self) -> None:
        """Take one message."""
        layer = get_channel_layer()
        assert layer is not None
        try:
            async with asyncio.timeout(SILENCE_SECONDS):
                if self._channel is None:
                    await layer.flush()  # New connections: the old ones may be half open.
                    self._channel = await layer.new_channel()
                    await layer.group_add(push.GROUP, self._channel)
                message = await layer.receive(self._channel)
        except Exception:
            self._channel, self.is_down = None, True
            await asyncio.sleep(PING_SECONDS)
            raise
        sender, number = message["from"], message["number"]
        if self.is_down or number > self._last_numbers.get(sender, 0) + 1:
            self.missed()
        self._last_numbers[sender] = number
        self.is_down = False
        if sender != push.THIS_PROCESS and message["pushes"]:
            self.heard(message["pushes"])
