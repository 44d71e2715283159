"""Boards take turns, so that a load never shares the processor with a hundred of them."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

from apps.operations.outage import NO_DATABASE, OutageMiddleware

Application = Callable[[Any, Any, Any], Awaitable[None]]

AT_ONCE = 2
# Less than a board's own patience, or a crowded server would draw only for those who had left.
LONGEST_WAIT_SECONDS = 4

TOO_BUSY = "The server is too busy to redraw this board."


def in_turn(application: Application) -> Application:
    turns = asyncio.Semaphore(AT_ONCE)

    async def gated(scope: Any, receive: Any, send: Any) -> None:
        if scope["method"] != "GET" or b"x-refresh" not in dict(scope["headers"]):
            await application(scope, receive, send)
            return
        # Nothing that a client can drag out, its sending or its reading, happens during a turn.
        request = [await receive()]
        answer: list[Any] = []

        async def replay() -> Any:
            return request.pop() | {"more_body": False} if request else await receive()

        async def keep(message: Any) -> None:
            answer.append(message)

        try:
            async with asyncio.timeout(LONGEST_WAIT_SECONDS) as patience, turns:
                patience.reschedule(None)
                await application(scope, replay, keep)
        except TimeoutError:
            answer = _refusal()
        for message in answer:
            await send(message)

    return gated


def _refusal() -> list[Any]:
    why = NO_DATABASE if OutageMiddleware.is_out() else TOO_BUSY
    headers = [(b"content-type", b"text/plain")]
    return [
        {"type": "http.response.start", "status": 503, "headers": headers},
        {"type": "http.response.body", "body": why.encode()},
    ]
