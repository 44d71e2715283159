"""A real websocket client."""

import json
import time
from contextlib import contextmanager

from websockets.sync.client import connect


class Listener:
    def __init__(self, socket):
        self.socket = socket

    def frame(self, seconds=15):
        return json.loads(self.socket.recv(seconds))

    def notification(self, seconds=15):
        deadline = time.monotonic() + seconds
        while (frame := self.frame(deadline - time.monotonic()))["type"] != "notification":
            pass
        return frame

    def until(self, kind):
        """Every notification up to and including the next of this kind."""
        heard = [self.notification()]
        while heard[-1]["kind"] != kind:
            heard.append(self.notification())
        return heard


@contextmanager
def listen(server, headers, *, after=0, **options):
    url = f"ws://127.0.0.1:{server.port}/ws/notifications/?after={after}"
    with connect(url, additional_headers=headers, proxy=None, max_queue=None, **options) as socket:
        yield Listener(socket)
