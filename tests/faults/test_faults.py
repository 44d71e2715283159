"""Each `with Stream(…)` ends by checking that nothing was lost, repeated or promised twice."""

import signal
import time
from statistics import median

import pytest

from hospital_control.settings.storage import NETWORK_SECONDS
from tests.faults.stream import Stream
from tests.processes import wait_until
from tests.sockets import listen


def pages_about(stream):
    name = stream.installation.caller("control").get(stream.incident)["name"]
    return [each for each in stream.installation.pager.received if name in each["body"]]


def test_a_web_process_is_killed(full):
    with Stream(full) as stream:
        stream.carry_on()
        full.webs[1].stop(signal.SIGKILL)
        stream.carry_on()
        full.webs[1].start()
        stream.carry_on()


@pytest.mark.parametrize("fault", ["stopped", "frozen"])
def test_redis_is_lost_and_comes_back_empty(full, fault):
    with Stream(full) as stream:
        usual = median(each.seconds for each in stream.carry_on())
        full.redis.send({"stopped": signal.SIGKILL, "frozen": signal.SIGSTOP}[fault])
        without = stream.carry_on(12)
        wait_until(lambda: not any(full.status(web)["redis"]["ok"] for web in full.webs))
        without += stream.carry_on()

        # A load that waited for Redis would take at least a network timeout longer.
        assert median(each.seconds for each in without) < 2 * usual + NETWORK_SECONDS * 0.75
        assert max(stream.seconds_until_heard(each) - each.seconds for each in without) < 10
        # A lone message, to another process: no later one will show that it is missing.
        with listen(full.webs[1], full.headers["scene"], after=999_999) as phone:
            phone.frame()
            full.caller("control").post(f"{stream.incident}messages/", to="scene", text="Hold.")
            assert phone.notification(seconds=10)["text"].endswith("Hold.")
        assert full.webs[0].http.get("/healthz").status_code == 200
        assert "Redis is down" in full.webs[0].http.get("/status/").text
        wait_until(lambda: {"type": "changed", "incident": None} in stream.frames)

        full.redis.stop(signal.SIGKILL)
        full.start_whatever_is_stopped()
        stream.carry_on()
    assert stream.refusals == []
    full.wait_for_the_worker()


def test_the_worker_and_beat_are_stopped(full):
    full.wait_for_the_worker()
    full.worker.stop(signal.SIGKILL)
    full.beat.stop(signal.SIGKILL)

    with Stream(full) as stream:
        stream.carry_on()
        stream.stop_sending.set()
        wait_until(lambda: pages_about(stream))  # A web process sends what the worker leaves.

    assert len(pages_about(stream)) == 1
    assert full.status()["worker"]["age_seconds"] >= 10


def test_the_worker_pages_and_keeps_time_with_no_web_process(full):
    full.wait_for_the_worker()
    control = full.caller("control")
    full.pager.is_failing = True
    full.pager.called.clear()
    crash = control.activate(name="Left to the worker")
    for web in full.webs:
        web.stop(signal.SIGKILL)
    wait_until(full.pager.called.is_set)
    full.pager.is_failing = False

    wait_until(lambda: any("Left to the worker" in each["body"] for each in full.pager.received))

    unanswered = "SELECT FROM incidents_sheetentry WHERE answer_by IS NOT NULL"
    wait_until(lambda: full.query(unanswered) == [])
    full.webs[0].start()
    control.post(f"{crash}end/")


def test_the_embedded_server_is_killed_across_a_deadline(embedded):
    with Stream(embedded) as stream:
        stream.carry_on(3)
        embedded.webs[0].stop(signal.SIGKILL)
        time.sleep(3)
        embedded.webs[0].start()
        stream.carry_on()


def test_a_socket_left_idle_for_20_seconds_is_still_reached_through_redis(full):
    here, there = full.webs
    seen = len(full.caller("madigan").inbox())
    with listen(there, full.headers["madigan"], after=seen) as screen:
        time.sleep(20)
        control = full.caller("control", here)
        crash = control.activate()

        poll = screen.notification()
        # No row holds this frame, so only a push can have brought it.
        wait_until(lambda: screen.frame() == {"type": "changed", "incident": poll["incident"]})

    assert poll["kind"] == "poll"
    control.post(f"{crash}end/")
