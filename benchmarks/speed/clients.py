"""Clients that add as little as they can: their time would flatter every ratio."""

import asyncio
import json
from collections import defaultdict
from itertools import count, cycle
from time import perf_counter
from uuid import uuid4

from websockets.asyncio.client import connect

ORDINARY = {"patients": 70, "room": (10, 20, 40)}
HUGE = {"patients": 1_100, "room": (15, 25, 40)}
LOADS = [["red"], ["yellow", "yellow"], ["green", "green", "green"], ["red", "yellow"]]


class Refused(Exception):
    pass


class TooBusy(Refused):
    pass


async def request(server, path, headers, body=None):
    """A POST if there is a body. Each request has its own connection."""
    content = b"" if body is None else json.dumps(body).encode()
    fixed = {"Host": "127.0.0.1", "Connection": "close", "Content-Type": "application/json"}
    fields = {**fixed, "Content-Length": len(content), "Idempotency-Key": uuid4(), **headers}
    lines = [f"{'GET' if body is None else 'POST'} {path} HTTP/1.0"]
    lines += [f"{name}: {value}" for name, value in fields.items()]
    reader, writer = await asyncio.open_connection("127.0.0.1", server.port)
    writer.write("\r\n".join([*lines, "", ""]).encode() + content)
    head, _, answer = (await reader.read()).partition(b"\r\n\r\n")
    writer.close()
    if not head.startswith(b"HTTP/1.1 2"):
        raise (TooBusy if b"too busy to redraw" in answer else Refused)(
            path, head[:40], answer[:200]
        )
    if b"chunked" in head:
        answer = answer.split(b"\r\n")[1]
    return json.loads(answer) if b"application/json" in head else answer


class Screens:
    """Open sockets, and the times at which they heard each load or message."""

    def __init__(self, server):
        self.server, self.sockets, self.tasks = server, [], []
        self.times, self.news = defaultdict(list), asyncio.Event()

    async def open(self, headers, on_frame=None):
        url = f"ws://127.0.0.1:{self.server.port}/ws/notifications/?after=999999999"
        socket = await connect(url, additional_headers=headers, proxy=None, ping_interval=None)
        self.sockets.append(socket)
        self.tasks.append(asyncio.create_task(self._listen(socket, on_frame)))

    async def _listen(self, socket, on_frame):
        async for text in socket:
            frame = json.loads(text)
            if frame.get("kind") in {"inbound", "message"}:
                self.times[frame["load"]].append(perf_counter())
                self.news.set()
            if on_frame:
                on_frame(frame)

    async def heard(self, load, *, by=1):
        """When the last of that many sockets heard of it. A message is of the load None."""
        async with asyncio.timeout(60):
            while len(self.times[load]) < by:
                self.news.clear()
                await self.news.wait()
        return self.times.pop(load)[-1]

    async def close(self):
        await asyncio.gather(*(socket.close() for socket in self.sockets))
        await asyncio.gather(*self.tasks)  # A socket that the server dropped raises here.


class Bare:
    def __init__(self, server):
        self.server, self.screens = server, Screens(server)

    async def round_trip(self, *, by=1):
        start = perf_counter()
        row = await request(self.server, "/write", {}, {"unit": "Medic 1"})
        return await self.screens.heard(row["id"], by=by) - start


class Incident:
    def __init__(self, server, city):
        self.server, self.city, self.screens = server, city, Screens(server)
        self.units, self.loads = count(1), cycle(LOADS)

    async def api(self, role, path, body=None):
        return await request(self.server, f"/api/v1/{path}", self.city[role], body)

    async def begin(self, *, patients, room):
        """Activate, and have every polled hospital report `room`: red, yellow and green."""
        body = {"name": "Crash", "estimate": {"total": patients}, **self.city["place"]}
        self.id = (await self.api("control", "incidents/", body))["id"]
        self.path = f"incidents/{self.id}/"
        sheet = (await self.api("control", f"{self.path}sheet/"))["hospitals"]
        self.polled = [row["id"] for row in sheet]
        tally = dict(zip(["red", "yellow", "green"], room, strict=True))
        for hospital in self.polled:
            await self.api("control", f"{self.path}tallies/", {"hospital": hospital, **tally})
        return self

    async def listen(self):
        for headers in self.city["receivers"].values():
            await self.screens.open(headers)
        return self

    async def send(self):
        patients = [{"triage": color} for color in next(self.loads)]
        body = {"unit": f"Medic {next(self.units)}", "patients": patients}
        return await self.api("scene", f"{self.path}loads/", body)

    async def round_trip(self):
        start = perf_counter()
        load = await self.send()
        return await self.screens.heard(load["id"]) - start

    async def broadcast(self, *, by):
        start = perf_counter()
        await self.api("control", f"{self.path}messages/", {"to": "sheet", "text": "Road closed."})
        return await self.screens.heard(None, by=by) - start
