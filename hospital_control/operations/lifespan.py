"""What a web process does besides answering requests."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

from django.urls import get_resolver

from hospital_control.notifications.hub import hub, in_thread, keep_doing
from hospital_control.operations.clock import tick

Message = dict[str, Any]

TICK_SECONDS = 0.5


async def lifespan(
    scope: Message,
    receive: Callable[[], Awaitable[Message]],
    send: Callable[[Message], Awaitable[None]],
) -> None:
    await receive()
    get_resolver().check()  # Imports every view now, so that the first request does not.
    async with hub.running():
        clock = asyncio.create_task(keep_doing(in_thread(tick), every=TICK_SECONDS))
        await send({"type": "lifespan.startup.complete"})
        await receive()
        clock.cancel()
    await send({"type": "lifespan.shutdown.complete"})
