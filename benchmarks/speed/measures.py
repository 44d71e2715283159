"""The measures. Whatever is compared is sampled in turns, so that noise falls on both alike."""

import asyncio
import random
from contextlib import suppress
from itertools import cycle, islice
from statistics import median, quantiles
from time import perf_counter

from benchmarks.speed.clients import Bare, Incident, Screens, request
from benchmarks.speed.stage import DATABASE_URL, fill, megabytes

SAMPLES, SOCKETS, PAST_INCIDENTS, INCIDENTS, BUSY_SECONDS = 60, 1_000, 1_000, 20, 30
ORDINARY = {"patients": 70, "room": (10, 20, 40)}
HUGE = {"patients": 1_100, "room": (15, 25, 40)}


async def in_turns(*trips, samples=SAMPLES):
    """The median of each, in milliseconds, after three that are not counted."""
    seconds = {trip: [] for trip in trips}
    for _ in range(3 + samples):
        for trip in trips:
            seconds[trip].append(await trip())
            await asyncio.sleep(0.01)  # Lets that server finish before the next is timed.
    return [1000 * median(seconds[trip][3:]) for trip in trips]


def report(what, ours, yardstick, *, reach):
    ratio = ours / yardstick
    verdict = "met" if ratio <= reach else "MISSED"
    print(f"{what}: {ours:.1f} / {yardstick:.1f} ms = {ratio:.2f} ({verdict}: at most {reach})")


async def listening(stage, env, cities, size):
    incident = await Incident(stage.product(env), cities[0]).begin(**size)
    return await incident.listen()


async def load(stage, country, cities):
    bare = Bare(stage.bare())
    await bare.screens.open({})
    ours = await listening(stage, stage.database(like=country), cities, ORDINARY)
    times = await in_turns(ours.round_trip, bare.round_trip)
    report(f"Load to socket, {len(ours.polled)} polled, against bare", *times, reach=4)
    await asyncio.gather(ours.screens.close(), bare.screens.close())


async def late_load(stage, country, cities):
    early, late = [
        await listening(stage, stage.database(like=country), cities, HUGE) for _ in range(2)
    ]
    for _ in range(500 - SAMPLES // 2):
        await late.send()
    times = await in_turns(late.round_trip, early.round_trip)
    report(f"The 500th load, {len(late.polled)} polled, against the first", *times, reach=1.5)
    await asyncio.gather(early.screens.close(), late.screens.close())


async def history(stage, country, cities):
    aged = stage.database(like=country)
    fill(aged, "past", PAST_INCIDENTS)
    old, new = [
        await listening(stage, env, cities, ORDINARY)
        for env in (aged, stage.database(like=country))
    ]
    times = await in_turns(old.round_trip, new.round_trip)
    report(f"With {PAST_INCIDENTS:,} past incidents, against none", *times, reach=1.2)
    await asyncio.gather(old.screens.close(), new.screens.close())


async def broadcast(stage, country, cities):
    bare, server = Bare(stage.bare()), stage.product(stage.database(like=country))
    ours = await Incident(server, cities[0]).begin(**HUGE)
    for hospital in islice(cycle(ours.polled), SOCKETS):
        await ours.screens.open(ours.city["receivers"][hospital])
        await bare.screens.open({})
    times = await in_turns(
        lambda: ours.broadcast(by=SOCKETS), lambda: bare.round_trip(by=SOCKETS), samples=15
    )
    report(f"Broadcast to {SOCKETS:,} sockets, against bare", *times, reach=3)
    size = megabytes(server)
    print(f"Memory with those sockets: {size:.0f} MB ({'met' if size <= 300 else 'MISSED'}: 300)")
    await asyncio.gather(ours.screens.close(), bare.screens.close())


async def busy(stage, country, cities):
    """First at a load every 5 s from each scene, which no real one sustains; then flat out."""
    server = stage.product(stage.database(like=country), "--workers", 2 if DATABASE_URL else 1)
    incidents = [await Incident(server, city).begin(**ORDINARY) for city in cities[:INCIDENTS]]
    boards = [await Board(server).open(*each) for one in incidents for each in boards_of(one)]
    chance = random.Random(0)

    async def scene(incident, pause):
        while perf_counter() < start + BUSY_SECONDS:
            await asyncio.sleep(chance.uniform(0, 2 * pause))
            asked = perf_counter()
            await incident.send()  # Any error ends the run.
            seconds.append(perf_counter() - asked)

    for pace, pause in (("paced", 5), ("flat out", 0)):
        seconds, start, drawn = [], perf_counter(), sum(board.drawn for board in boards)
        await asyncio.gather(*(scene(each, pause) for each in incidents))
        took, drawn = perf_counter() - start, sum(board.drawn for board in boards) - drawn
        p99 = quantiles(seconds, n=100, method="inclusive")[98]
        print(
            f"{INCIDENTS} incidents, {len(boards)} boards, {pace}: no error, "
            f"{len(seconds) / took:.1f} loads and {drawn / took:.0f} redraws a second, "
            f"median {1000 * median(seconds):.0f} ms, 99th percentile {1000 * p99:.0f} ms"
        )
    await asyncio.gather(*(board.close() for board in boards))


def boards_of(incident):
    yield f"/incidents/{incident.id}/", incident.city["board"]
    for hospital in incident.polled:
        yield "/receiving/", incident.city["receivers"][hospital]


class Board:
    """Does what a board's script does: fetches its page again on each push, and every 5 s."""

    def __init__(self, server):
        self.server, self.screens = server, Screens(server)
        self.is_stale, self.drawn = asyncio.Event(), 0

    async def open(self, path, login):
        await self.screens.open(login, self._hear)
        self.task = asyncio.create_task(self._redraw(path, login))
        return self

    def _hear(self, frame):
        if frame["type"] != "heartbeat":
            self.is_stale.set()

    async def _redraw(self, path, login):
        while True:
            with suppress(TimeoutError):
                await asyncio.wait_for(self.is_stale.wait(), 5)
            self.is_stale.clear()
            await request(self.server, path, {**login, "HX-Request": "true", "X-Refresh": "true"})
            self.drawn += 1
            await asyncio.sleep(0.3)

    async def close(self):
        if not self.task.cancel():
            self.task.result()
        await self.screens.close()


MEASURES = {each.__name__: each for each in (load, late_load, history, broadcast, busy)}
