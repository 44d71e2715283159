"""What a web process does besides answering requests."""

import asyncio
import gc
from collections.abc import Awaitable, Callable, Coroutine
from contextlib import closing
from typing import Any

from django.urls import get_resolver

from apps.incidents.actions.routing import work_out_routes
from apps.notifications.background import in_thread, keep_doing, meanwhile
from apps.notifications.hub import hub
from apps.operations.clock import tick
from apps.operations.database import is_embedded, release_stalled_locks
from apps.operations.pager import Pager
from apps.operations.postgresql.scrubbing import scrub
from apps.operations.serving import serving
from apps.roads.warming import warm_up

Message = dict[str, Any]

TICK_SECONDS = 0.5
LOOK_SECONDS = 2
SCRUB_SECONDS = 60


async def lifespan(
    scope: Message,
    receive: Callable[[], Awaitable[Message]],
    send: Callable[[Message], Awaitable[None]],
) -> None:
    await receive()
    get_resolver().check()  # Imports every view now, so that the first request does not.
    gc.freeze()  # What is loaded by now stays, so no collection need pause a load to look at it.
    gc.set_threshold(20_000)  # Python's 700 would start dozens of them in one redraw.
    serving.set()
    with closing(Pager()) as pager:
        async with (
            hub.running(),
            meanwhile(
                keep_doing("The clock", in_thread(tick), every=TICK_SECONDS),
                keep_doing("Paging", in_thread(pager.send_due), every=TICK_SECONDS),
                keep_doing("Routing", in_thread(work_out_routes), every=TICK_SECONDS),
                asyncio.to_thread(warm_up),
                *([] if is_embedded() else _upkeep_of_postgresql()),
            ),
        ):
            await send({"type": "lifespan.startup.complete"})
            await receive()
    serving.clear()
    await send({"type": "lifespan.shutdown.complete"})


def _upkeep_of_postgresql() -> list[Coroutine[Any, Any, None]]:
    return [
        keep_doing("The lookout", in_thread(release_stalled_locks), every=LOOK_SECONDS),
        keep_doing("Scrubbing", in_thread(scrub), every=SCRUB_SECONDS),
    ]
