"""The measures. Whatever is compared is sampled in turns, so that noise falls on both alike."""

import asyncio
from itertools import cycle, islice
from statistics import median

from benchmarks.speed.busy import busy
from benchmarks.speed.clients import HUGE, ORDINARY, Bare, Incident
from benchmarks.speed.stage import fill, megabytes
from benchmarks.speed.unchanged import idle_board_and_bare

SAMPLES, SOCKETS, PAST_INCIDENTS = 60, 1_000, 1_000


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


async def unchanged(stage, country, cities):
    board, bare = await idle_board_and_bare(stage, country, cities)
    times = await in_turns(board.redraw, bare.round_trip)
    report("A redraw when nothing has changed, against bare", *times, reach=1.5)
    print(f"  {board.sizes.count(0)} of {len(board.sizes)} had no body")
    await bare.screens.close()


async def redraw(stage, country, cities):
    for size, loads, reach in ((ORDINARY, 35, 8), (HUGE, 350, 20)):
        board, bare = await idle_board_and_bare(
            stage, country, cities, size=size, loads=loads, whole=True
        )
        times = await in_turns(board.redraw, bare.round_trip, samples=20)
        report(
            f"A redraw with {2 * loads} patients on their way, against bare", *times, reach=reach
        )
        print(f"  {board.sizes[-1] // 1000} KB")
        await bare.screens.close()


MEASURES = {
    each.__name__: each for each in (load, late_load, history, broadcast, redraw, unchanged, busy)
}
