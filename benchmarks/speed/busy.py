"""Twenty incidents at once, each with control's board and every polled hospital's open."""

import asyncio
import random
from contextlib import suppress
from statistics import median, quantiles
from time import perf_counter

from benchmarks.speed.clients import ORDINARY, Incident, Screens, TooBusy, request
from benchmarks.speed.stage import DATABASE_URL

SECONDS = 30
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
        await asyncio.gather(asyncio.sleep(SECONDS), *(scene(each, pause) for each in incidents))
        took, drawn = perf_counter() - start, [each for each in redraws if each]
        print(f"{len(incidents)} incidents and {len(boards)} boards, {pace}:")
        print(f"  loads: {summary(loads, took)}; no error")
        print(f"  redraws: {summary(drawn, took)}; {redraws.count(None)} put off")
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
    """Does as board.js does: fetches its page on each push, and every so many seconds."""

    def __init__(self, server, redraws, path, login, every):
        self.server, self.redraws, self.screens = server, redraws, Screens(server)
        self.path, self.login, self.every = path, login, every
        self.is_stale = asyncio.Event()

    async def open(self):
        await self.screens.open(self.login, self._hear)
        self.task = asyncio.create_task(self._keep_fresh())

    def _hear(self, frame):
        if frame["type"] != "heartbeat":
            self.is_stale.set()

    async def _keep_fresh(self):
        wait = random.Random(self.login["Cookie"]).uniform(0, self.every)
        while True:
            with suppress(TimeoutError):
                await asyncio.wait_for(self.is_stale.wait(), wait)
            self.is_stale.clear()
            self.redraws.append(seconds := await self._redraw())
            wait = self.every if seconds else 3
            await asyncio.sleep(0.3)

    async def _redraw(self):
        start, headers = perf_counter(), {**self.login, "HX-Request": "true", "X-Refresh": "true"}
        with suppress(TooBusy):
            await request(self.server, self.path, headers)
            return perf_counter() - start
        return None

    async def close(self):
        if not self.task.cancel():
            self.task.result()
        await self.screens.close()
