"""An incident in full flow: medics who retry, and receivers who reconnect."""

import json
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, cycle
from uuid import uuid4

import httpx
from websockets.exceptions import WebSocketException

from tests.processes import run, wait_until
from tests.sockets import listen

RECEIVERS = ("madigan", "st-peter", "st-clare")
MEDICS = 3
LONGEST_SECONDS = 240
PATIENT = {"triage": "red", "name": "Jo Confidential"}


@dataclass
class Confirmed:
    load: dict
    asked_at: float
    seconds: float


class Stream:
    """St. Clare never answers its poll, so a deadline falls due 3 s after this starts."""

    def __init__(self, installation, *, medics=MEDICS):
        self.installation, self.how_many = installation, medics
        self.confirmed, self.arrivals = [], {}
        self.heard = {name: [] for name in RECEIVERS}
        self.refusals, self.frames = [], []
        self.stop_sending = threading.Event()

    def __enter__(self):
        control = self.installation.caller("control")
        self.incident = control.activate(name=f"Derailment {uuid4().hex[:6]}")
        for hospital in RECEIVERS[:2]:
            control.tally(self.incident, 1000, 1000, 1000, hospital=hospital)
        self.ends_at = time.monotonic() + LONGEST_SECONDS
        self.threads = ThreadPoolExecutor(MEDICS + len(RECEIVERS))
        self.medics = [self.threads.submit(self._keep_sending, n) for n in range(self.how_many)]
        self.screens = [self.threads.submit(self._listen, *each) for each in enumerate(RECEIVERS)]
        return self

    def __exit__(self, error, *_):
        self.stop_sending.set()
        try:
            if error is None:
                self._assert_nothing_was_lost_or_repeated()
        finally:
            self.ends_at = 0
            self.threads.shutdown()

    def carry_on(self, loads=6):
        """Wait for that many more loads to be confirmed, and return them."""
        since = time.monotonic()

        def latest():
            return [each for each in self.confirmed if each.asked_at > since]

        wait_until(lambda: len(latest()) >= loads or any(m.done() for m in self.medics), seconds=60)
        assert not [each.result() for each in self.medics if each.done()]
        return latest()

    def seconds_until_heard(self, confirmed):
        wait_until(lambda: confirmed.load["id"] in self.arrivals)
        return self.arrivals[confirmed.load["id"]] - confirmed.asked_at

    def _webs_from(self, first):
        webs = self.installation.webs
        return cycle(webs[first % len(webs) :] + webs[: first % len(webs)])

    def _keep_sending(self, medic):
        webs = self._webs_from(medic)
        for number in count():
            if self.stop_sending.wait(0.15):
                return
            self.send(f"Medic {medic}-{number}", webs, twice=number % 3 == 0)

    def send(self, unit, webs, *, twice=False):
        """Try these web processes in turn, until one confirms the load."""
        body, webs = {"unit": unit, "patients": [PATIENT]}, cycle(webs)
        key, asked_at = uuid4().hex, time.monotonic()
        while not (load := self._try(next(webs), body, key)):
            assert time.monotonic() < self.ends_at, "a load was never answered"
            time.sleep(0.1)
        self.confirmed.append(confirmed := Confirmed(load, asked_at, time.monotonic() - asked_at))
        if twice:  # As if the answer had been lost on its way back.
            assert self._try(next(webs), body, key) in (load, None)
        return confirmed

    def _try(self, web, body, key):
        with suppress(httpx.TransportError):
            scene = self.installation.caller("scene", web)
            answer = scene.try_post(f"{self.incident}loads/", body, key=key)
            assert answer.status_code in {201, 503}, answer.text
            if answer.status_code == 201:
                return answer.json()
            self.refusals.append(answer)
        return None

    def _listen(self, number, name):
        heard, webs = self.heard[name], self._webs_from(number)
        while time.monotonic() < self.ends_at:
            after = heard[-1]["seq"] if heard else 0
            headers = self.installation.headers[name]
            with (
                suppress(OSError, WebSocketException),
                listen(next(webs), headers, after=after) as screen,
            ):
                while time.monotonic() < self.ends_at:
                    with suppress(TimeoutError):
                        self._note(json.loads(screen.socket.recv(0.2)), heard)
            time.sleep(0.1)

    def _note(self, frame, heard):
        self.frames.append(frame)
        if frame["type"] == "notification":
            heard.append(frame)
            self.arrivals.setdefault(frame["load"], time.monotonic())

    def _assert_nothing_was_lost_or_repeated(self):
        for medic in self.medics:
            medic.result()
        control = self.installation.caller("control")
        wait_until(lambda: control.sheet(self.incident)["st-clare"]["source"] == "standard")
        number, sheet = control.get(self.incident)["id"], control.sheet(self.incident)
        control.post(f"{self.incident}end/")

        told = sorted((each.load["id"], each.load["destination"]) for each in self.confirmed)
        stored = control.all(f"{self.incident}loads/")
        assert sorted((each["id"], each["destination"]) for each in stored) == told

        # No place was promised twice: each decision was made knowing of every one before it.
        events, sent = control.all(f"{self.incident}events/"), Counter()
        for decision in (e["data"]["decision"] for e in events if e["kind"] == "load_assigned"):
            assert Counter({row["id"]: row["sent"]["red"] for row in decision["sheet"]}) == sent
            sent[decision["destination"]] += 1
        assert Counter({at: row["sent"]["red"] for at, row in sheet.items()}) == sent
        assert sent.total() == len(told)

        for name, heard in self.heard.items():
            inbox = self.installation.caller(name).inbox()
            wait_until(lambda: len(heard) >= len(inbox))  # noqa: B023
            assert [each["id"] for each in heard] == [each["id"] for each in inbox]
            assert [each["seq"] for each in heard] == list(range(1, len(heard) + 1))
            ours = [each for each in heard if each["incident"] == number]
            inbound = sorted(each["load"] for each in ours if each["kind"] == "inbound")
            assert inbound == [load for load, destination in told if destination == name]
            if name == "st-clare":
                assert [each["kind"] for each in ours].count("standard_tally") == 1

        verified = run("verify_record", number, env=self.installation.env)
        assert verified.returncode == 0, verified.stderr
        for process in self.installation.ours:
            assert PATIENT["name"] not in process.output
