from datetime import timedelta

import pytest
from django.db import OperationalError, connection

from apps.operations import tasks
from apps.operations.clock import tick
from apps.operations.status import problems
from tests.cast import logged_in


@pytest.fixture
def without_redis(settings):
    settings.REDIS_URL = ""


def refuse(*query):
    raise OperationalError


def test_a_clock_that_stops_is_reported_until_it_runs_again(db, client, clock, without_redis):
    tick()
    assert (client.get("/statusz").status_code, problems()) == (200, [])

    clock.traveller.shift(timedelta(seconds=45))

    answer = client.get("/statusz")
    assert (answer.status_code, answer.json()["clock"]["age_seconds"]) == (503, 45)
    [warning] = problems()
    assert warning.startswith("Timers have stopped")
    assert warning in client.get("/status/").text
    assert client.get("/healthz").status_code == 200
    tick()
    assert "Everything is working" in client.get("/status/").text


def test_a_worker_that_stops_taking_tasks_is_reported(db, clock, settings):
    settings.REDIS_URL = "redis://127.0.0.1"
    tasks.tick()
    assert not any("worker" in each for each in problems())

    clock.traveller.shift(timedelta(seconds=45))
    tick()

    assert any("the worker has stopped" in each for each in problems())


def test_without_the_database_each_door_answers_503_in_its_own_way(region, control):
    nurse = logged_in(region, "control", "st-peter")

    with connection.execute_wrapper(refuse):
        api = control.try_post("incidents/")
        page, fragment = nurse.get("/roles/"), nurse.get("/roles/", headers={"HX-Request": "true"})
        health, status = nurse.get("/healthz"), nurse.get("/status/")

    assert [each.status_code for each in (api, page, fragment, health)] == [503] * 4
    assert api.json()["detail"] == fragment.text
    assert "Use the radio and paper" in page.text
    assert (api["Retry-After"], page["Refresh"]) == ("2", "10")
    assert fragment.text in status.text
