"""Boards take turns, so that a load never shares the processor with a hundred of them."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from heapq import heappop, heappush
from time import monotonic
from typing import Any

from apps.operations.database import is_embedded
from apps.operations.outage import NO_DATABASE, OutageMiddleware

Application = Callable[[Any, Any, Any], Awaitable[None]]

AT_ONCE, MOST_AT_ONCE = 2, 8
# Less than a board's own patience, or a crowded server would draw only for those who had left.
LONGEST_WAIT_SECONDS = 4
STALE_SECONDS = 10

TOO_BUSY = "The server is too busy to redraw this board."


class Turns:
    """The board that has gone longest without being fresh goes first, however often it asks."""

    def __init__(self) -> None:
        self.other_requests = self._drawing = 0
        self._waiting: list[tuple[float, int, asyncio.Future[None]]] = []

    @asynccontextmanager
    async def take(self, *, fresh_at: float) -> AsyncIterator[None]:
        turn: asyncio.Future[None] = asyncio.Future()
        heappush(self._waiting, (fresh_at, id(turn), turn))
        try:
            self._pass_on()
            await turn
            yield
        finally:
            self._drawing -= not turn.cancelled()
            self._pass_on()

    def _pass_on(self) -> None:
        # PostgreSQL lets many loads run at once, and two boards would starve among them.
        rivals = 0 if is_embedded() else min(self.other_requests, MOST_AT_ONCE)
        while self._drawing < max(AT_ONCE, rivals) and self._waiting:
            *_, turn = heappop(self._waiting)
            if not turn.cancelled():
                self._drawing += 1
                turn.set_result(None)


def in_turn(application: Application) -> Application:
    turns = Turns()

    async def gated(scope: Any, receive: Any, send: Any) -> None:
        age = dict(scope["headers"]).get(b"x-refresh")  # Milliseconds since it was last fresh.
        if scope["method"] != "GET" or age is None:
            turns.other_requests += 1
            try:
                await application(scope, receive, send)
            finally:
                turns.other_requests -= 1
            return
        # Nothing that a client can drag out, its sending or its reading, happens during a turn.
        request = [await receive()]
        answer: list[Any] = []

        async def replay() -> Any:
            return request.pop() | {"more_body": False} if request else await receive()

        async def keep(message: Any) -> None:
            answer.append(message)

        seconds = min(int(age[:9]) / 1000, STALE_SECONDS) if age.isdigit() else 0
        turn = turns.take(fresh_at=monotonic() - seconds)
        try:
            async with asyncio.timeout(LONGEST_WAIT_SECONDS) as patience, turn:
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
