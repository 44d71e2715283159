"""Work that a web process does beside its requests."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine
from contextlib import asynccontextmanager
from typing import Any

from channels.db import database_sync_to_async
from django.db import InterfaceError, OperationalError, connection
from redis import RedisError

logger = logging.getLogger(__name__)

OUTAGES = (OperationalError, InterfaceError, RedisError, OSError)


def in_thread(function: Callable[..., Any]) -> Callable[..., Awaitable[Any]]:
    """Run database work off the loop, and off the one thread that Channels would share."""
    return database_sync_to_async(function, thread_sensitive=False)


def let_go_of_the_database() -> None:
    """Call it before waiting on an outside service, which must not hold what a load needs."""
    if not connection.in_atomic_block:
        connection.close()


async def keep_doing(what: str, job: Callable[[], Awaitable[object]], *, every: float) -> None:
    """Repeat a job for the life of the process. An outage is logged once, not once a round."""
    failing = False
    while True:
        try:
            await job()
        except Exception as error:
            if not failing:
                is_fault = not isinstance(error, OUTAGES)
                cause = type(error).__name__
                logger.error("%s has stopped (%s). Trying again.", what, cause, exc_info=is_fault)
            failing = True
        else:
            if failing:
                logger.warning("%s works again.", what)
            failing = False
        await asyncio.sleep(every)


@asynccontextmanager
async def meanwhile(*jobs: Coroutine[Any, Any, object]) -> AsyncIterator[None]:
    tasks = [asyncio.create_task(job) for job in jobs]
    try:
        yield
    finally:
        for task in tasks:
            task.cancel()
