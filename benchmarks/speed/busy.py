"""Twenty incidents at once, each with control's board and every polled hospital's open."""

import asyncio
import random
from contextlib import suppress
from statistics import median, quantiles
from time import perf_counter

from benchmarks.speed.clients import ORDINARY, Incident, Screens, TooBusy, request
from benchmarks.speed.stage import DATABASE_URL

SECONDS, STALE_SECONDS, PATIENCE_SECONDS = 30, 10, 6
# The mean pause between one scene's loads.
PACES = {"a load every 10 s from each": 10, "flat out": 0}


async def busy(stage, country, cities):
    server = stage.product(stage.database(like=country), "--workers", 2 if DATABASE_URL else 1)
    incidents = [await Incident(server, city).begin(**ORDINARY) for city in cities]
    chance, loads, redraws = random.Random(0), [], []
    boards = [Board(server, redraws, *board) for each in incidents for board in boards_of(each)]
    for board in boards:
        await board.open()

    async def scene(incident, pause):
        while (wait := chance.uniform(0, 2 * pause)) < start + SECONDS - perf_counter():
            await asyncio.sleep(wait)
            asked = perf_counter()
            await incident.send()  # Any error ends the run.
            loads.append(perf_counter() - asked)

    for pace, pause in PACES.items():
        loads.clear()
        redraws.clear()
        start = perf_counter()
        for board in boards:
            board.longest = 0
        await asyncio.gather(asyncio.sleep(SECONDS), *(scene(each, pause) for each in incidents))
        took, drawn = perf_counter() - start, [each for each in redraws if each]
        print(f"{len(incidents)} incidents and {len(boards)} boards, {pace}:")
        print(f"  loads: {summary(loads, took)}; no error")
        print(f"  redraws: {summary(drawn, took)}; {redraws.count(None)} put off")
        gaps = [max(board.longest, perf_counter() - board.fresh_at) for board in boards]
        stale = sum(gap >= STALE_SECONDS for gap in gaps)
        print(f"  {stale} boards went stale; the longest wait to be fresh was {max(gaps):.1f} s")
    await asyncio.gather(*(board.close() for board in boards))


def summary(seconds, took):
    p99 = quantiles(seconds, n=100, method="inclusive")[98]
    return (
        f"{len(seconds) / took:.1f} a second, "
        f"median {1000 * median(seconds):.0f} ms, 99th percentile {1000 * p99:.0f} ms"
    )


def boards_of(incident):
    yield f"/incidents/{incident.id}/", incident.city["board"], 5
    for hospital in incident.polled:
        yield "/receiving/", incident.city["receivers"][hospital], 15


class Board:
    """Does as connection.js does. It is stale when it has not been known to be fresh for 10 s."""

    def __init__(self, server, redraws, path, login, every):
        self.server, self.redraws, self.screens = server, redraws, Screens(server)
        self.path, self.login, self.every = path, login, every
        self.is_owed, self.is_fetching = asyncio.Event(), False
        self.fresh_at, self.longest = perf_counter(), 0

    async def open(self):
        await self.screens.open(self.login, self._hear)
        self.task = asyncio.create_task(self._keep_fresh())

    def note_fresh(self):
        now = perf_counter()
        self.fresh_at, self.longest = now, max(self.longest, now - self.fresh_at)

    def _hear(self, frame):
        if frame["type"] != "heartbeat":
            self.is_owed.set()
        elif not (self.is_owed.is_set() or self.is_fetching):
            self.note_fresh()

    async def _keep_fresh(self):
        wait = random.Random(self.login["Cookie"]).uniform(0, self.every)
        while True:
            with suppress(TimeoutError):
                await asyncio.wait_for(self.is_owed.wait(), wait)
            self.is_owed.clear()
            self.is_fetching = True
            self.redraws.append(seconds := await self._redraw())
            if seconds:
                self.note_fresh()
            else:
                self.is_owed.set()
            await asyncio.sleep(0.3)
            self.is_fetching, wait = False, self.every

    async def _redraw(self):
        start = perf_counter()
        age = round(1000 * (start - self.fresh_at))
        headers = {**self.login, "HX-Request": "true", "X-Refresh": str(age)}
        with suppress(TooBusy, TimeoutError):
            async with asyncio.timeout(PATIENCE_SECONDS):
                await request(self.server, self.path, headers)
            return perf_counter() - start
        return None

    async def close(self):
        if not self.task.cancel():
            self.task.result()
        await self.screens.close()
