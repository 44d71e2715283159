"""A redraw of control's board when nothing has changed."""

import asyncio
import re
from time import perf_counter

from benchmarks.speed.clients import ORDINARY, Bare, Incident

LOADS = 35  # Of two patients, on average.


class IdleBoard:
    """Asks again with the tag of its last drawing, as connection.js does."""

    def __init__(self, incident):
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
        self.headers["If-None-Match"] = re.search(r"(?i)etag: (\S+)", head.decode())[1]
        self.sizes.append(len(body))
        return took


async def idle_board_and_bare(stage, country, cities):
    bare = Bare(stage.bare())
    await bare.screens.open({})
    server = stage.product(stage.database(like=country))
    incident = await Incident(server, cities[0]).begin(**ORDINARY)
    for _ in range(LOADS):
        await incident.send()
    return IdleBoard(incident), bare
