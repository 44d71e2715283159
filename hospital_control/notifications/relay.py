"""Hearing the other processes' pushes, and knowing when some were missed."""

import asyncio
from collections.abc import Callable

from channels.layers import get_channel_layer

from hospital_control.notifications import push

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

    def forget_subscription(self) -> None:
        self._channel = None

    async def ping(self) -> None:
        await push.publish([])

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
