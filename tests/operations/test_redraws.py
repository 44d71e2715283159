import asyncio

from asgiref.sync import async_to_sync

from apps.notifications import push
from apps.notifications.background import meanwhile
from apps.operations import redraws
from apps.operations.database import is_embedded
from apps.operations.redraws import AT_ONCE, in_turn

REDRAW = {"method": "GET", "headers": [(b"x-refresh", b"true")]}
LOAD = {"method": "POST", "headers": []}


async def nothing_more():
    return {"type": "http.request"}


async def never(*message):
    await asyncio.Event().wait()


async def let_all_run():
    for _ in range(20):
        await asyncio.sleep(0)


@async_to_sync
async def begun(requests, *, answer):
    """Which of these requests the application has been given, once none can go further."""
    given = []

    async def application(scope, receive, send):
        await receive()
        given.append(scope)
        await answer(send)

    gated = in_turn(application)
    tasks = [asyncio.create_task(gated(scope, receive, never)) for scope, receive in requests]
    await let_all_run()
    so_far = list(given)
    for task in tasks:
        task.cancel()
    return so_far


def test_a_load_does_not_wait_behind_boards():
    requests = [(REDRAW, nothing_more)] * 10 + [(LOAD, nothing_more)]

    assert begun(requests, answer=never) == [REDRAW] * AT_ONCE + [LOAD]


def test_the_board_that_is_nearest_to_stale_is_drawn_first():
    ages = [b"0", b"0", b"300", b"9000", b"true", b"4000"]
    boards = [({"method": "GET", "headers": [(b"x-refresh", age)]}, nothing_more) for age in ages]

    drawn = begun(boards, answer=lambda send: asyncio.sleep(0))

    assert [each["headers"][0][1] for each in drawn[AT_ONCE:]] == [
        b"9000",
        b"4000",
        b"300",
        b"true",
    ]


def test_on_postgresql_boards_get_as_many_turns_as_there_are_loads():
    requests = [(LOAD, nothing_more)] * 5 + [(REDRAW, nothing_more)] * 10

    assert begun(requests, answer=never).count(REDRAW) == (AT_ONCE if is_embedded() else 5)


def test_a_board_on_a_stalled_network_keeps_no_other_waiting():
    requests = [(REDRAW, never)] * 5 + [(REDRAW, nothing_more)] * 10

    assert begun(requests, answer=lambda send: send({})) == [REDRAW] * 10


def test_a_load_redraws_its_own_receiver_and_the_end_redraws_all(
    control, crash, monkeypatch, django_capture_on_commit_callbacks
):
    def redrawn_by(change):
        pushes = []
        monkeypatch.setattr(push, "_courier", pushes.extend)
        with django_capture_on_commit_callbacks(execute=True):
            change()
        return {address for address, frame in pushes if frame["type"] == "changed"}

    by_load = redrawn_by(lambda: control.send(crash, "red", requested="madigan"))
    by_end = redrawn_by(lambda: control.post(f"{crash}end/"))

    assert {"receiver:madigan", "control:st-peter", "scene:thurston"} <= by_load
    assert "receiver:st-clare" in by_end - by_load


def test_a_board_that_gets_no_turn_in_time_is_told_so(monkeypatch):
    monkeypatch.setattr(redraws, "LONGEST_WAIT_SECONDS", 0.01)
    gated = in_turn(never)

    @async_to_sync
    async def first_answer():
        sent = asyncio.Queue()
        boards = [gated(REDRAW, nothing_more, sent.put) for _ in range(AT_ONCE + 1)]
        async with meanwhile(*boards):
            return await asyncio.wait_for(sent.get(), 30)

    assert first_answer()["status"] == 503
