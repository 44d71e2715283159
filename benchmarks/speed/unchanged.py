"""Redraws of control's board."""

import asyncio
import re
from time import perf_counter

from benchmarks.speed.clients import ORDINARY, Bare, Incident

LOADS = 35  # Of two patients, on average.


class IdleBoard:
    """Asks again with the tag of its last drawing, as connection.js does, unless it is `whole`."""

    def __init__(self, incident, *, whole=False):
        self.whole = whole
        self.port, self.path = incident.server.port, f"/{incident.path}"
        self.headers = {"Host": "127.0.0.1", "HX-Request": "true", "X-Refresh": "true"}
        self.headers |= incident.city["board"]
        self.sizes = []

    async def redraw(self):
        start = perf_counter()
        lines = [f"GET {self.path} HTTP/1.0", *map(": ".join, self.headers.items()), "", ""]
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
        writer.write("\r\n".join(lines).encode())
        head, _, body = (await reader.read()).partition(b"\r\n\r\n")
        writer.close()
        took = perf_counter() - start
        if not self.whole:
            self.headers["If-None-Match"] = re.search(r"(?i)etag: (\S+)", head.decode())[1]
        self.sizes.append(len(body))
        return took


async def idle_board_and_bare(stage, country, cities, *, size=ORDINARY, loads=LOADS, whole=False):
    bare = Bare(stage.bare())
    await bare.screens.open({})
    server = stage.product(stage.database(like=country))
    incident = await Incident(server, cities[0]).begin(**size)
    for _ in range(loads):
        await incident.send()
    return IdleBoard(incident, whole=whole), bare
