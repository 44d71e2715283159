"""The fast path to open sockets. It is best effort: a socket finds what it missed in the rows."""

import asyncio
import logging
from collections.abc import Iterable
from typing import Any

from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer
from django.db import transaction

logger = logging.getLogger(__name__)

GROUP = "pushes"
TIMEOUT_SECONDS = 1

# A frame, and the address of the inbox whose sockets get it.
Push = tuple[str, dict[str, Any]]

_server_loop: asyncio.AbstractEventLoop | None = None


def send_on(loop: asyncio.AbstractEventLoop | None) -> None:
    """In a web process, pushes are left to its event loop, so that no request waits for one."""
    global _server_loop
    _server_loop = loop


def push_on_commit(pushes: list[Push]) -> None:
    transaction.on_commit(lambda: _push(pushes), robust=True)


def announce_change(addresses: Iterable[str], *, incident: int | None) -> None:
    """Tell boards that what they show is out of date."""
    push_on_commit([(each, {"type": "changed", "incident": incident}) for each in addresses])


def _push(pushes: list[Push]) -> None:
    if _server_loop:
        asyncio.run_coroutine_threadsafe(_publish(pushes), _server_loop)
    else:
        async_to_sync(_publish)(pushes)


async def _publish(pushes: list[Push]) -> None:
    layer = get_channel_layer()
    assert layer is not None
    try:
        async with asyncio.timeout(TIMEOUT_SECONDS):
            await layer.group_send(GROUP, {"type": "pushes", "pushes": pushes})
    except Exception as error:
        logger.warning("A push was not sent, so sockets will read it later: %r", error)
