"""The fast path to open sockets. It is best effort: a socket finds what it missed in the rows."""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count
from typing import Any
from uuid import uuid4

from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer
from django.conf import settings
from django.db import transaction

GROUP = "pushes"
TIMEOUT_SECONDS = 1
THIS_PROCESS = uuid4().hex

# A frame, and the address of the inbox whose sockets get it.
Push = tuple[str, dict[str, Any]]

_numbers = count(1)
_courier: Callable[[list[Push]], object] | None = None


def leave_to(courier: Callable[[list[Push]], object] | None) -> None:
    """In a web process, pushes are left to its hub, so that no request waits for Redis."""
    global _courier
    _courier = courier


def push_on_commit(pushes: list[Push]) -> None:
    if _courier or settings.REDIS_URL:
        transaction.on_commit(lambda: (_courier or async_to_sync(publish))(pushes), robust=True)


def announce_change(addresses: Iterable[str], *, incident: int | None) -> None:
    """Tell boards that what they show is out of date."""
    frame = {"type": "changed", "incident": incident}
    push_on_commit([(each, frame) for each in addresses])


async def publish(pushes: list[Push]) -> None:
    """Tell the other processes. Messages are numbered, so that they can tell when one is lost."""
    layer = get_channel_layer()
    assert layer is not None
    message = {"type": "pushes", "from": THIS_PROCESS, "number": next(_numbers), "pushes": pushes}
    with suppress(Exception):  # The hub reports an outage, once.
        async with asyncio.timeout(TIMEOUT_SECONDS):
            await layer.group_send(GROUP, message)
