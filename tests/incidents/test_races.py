"""No place is promised twice. Each thread has its own connection to the database."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from threading import Barrier

import pytest
from django.db import connection, transaction

from apps.incidents import actions
from apps.incidents.models import Event, Incident, Load
from apps.notifications.models import Notification
from apps.regions.models import Hospital
from tests.cast import DUPONT, Caller, make_region
from tests.incidents.stories import answer_for_all, recorded
from tests.processes import wait_until

pytestmark = pytest.mark.usefixtures("committing_db")

SPOKANE = {"latitude": 47.66, "longitude": -117.42}


def in_a_thread(work):
    try:
        return work()
    finally:
        connection.close()


def at_once(works):
    start = Barrier(len(works))

    def run(work):
        start.wait()
        return in_a_thread(work)

    with ThreadPoolExecutor(len(works)) as pool:
        return list(pool.map(run, works))


@pytest.mark.parametrize("incidents", [1, 2])
def test_forty_requests_for_the_last_places_promise_none_twice(control, scene, incidents):
    Hospital.objects.exclude(pk__in=["madigan", "st-peter", "st-clare"]).update(receives=False)
    paths = [control.activate(total=0) for _ in range(incidents)]
    answer_for_all(control, paths[0], red=4)

    loads = at_once([partial(scene.send, paths[n % incidents], "red") for n in range(40)])

    promised = Counter(each["destination"] for each in loads if not each["over_tally"])
    assert promised == {"madigan": 4, "st-peter": 4, "st-clare": 4}
    assert sum(row["remaining"]["red"] for row in control.sheet(paths[0]).values()) == 12 - 40
    numbers = sorted(each["patients"][0]["number"] for each in loads)
    assert numbers == sorted(list(range(1, 40 // incidents + 1)) * incidents)
    seqs = Notification.objects.filter(inbox="receiver:madigan").values_list("seq", flat=True)
    assert sorted(seqs) == list(range(1, len(seqs) + 1))


def test_concurrent_retries_make_one_incident_and_one_load(scene):
    def retried(path, body):
        answers = at_once([partial(scene.try_post, path, body, key=path)] * 8)
        [(status, _)] = {(each.status_code, each.content) for each in answers}
        assert status == 201
        return answers[0].json()

    incident = retried("incidents/", DUPONT)
    retried(f"incidents/{incident['id']}/loads/", {"unit": "M", "patients": [{"triage": "red"}]})

    assert (Incident.objects.count(), Load.objects.count()) == (1, 1)


def test_two_people_asking_for_the_same_unit_and_tags_both_get_one_load(crash, control, scene):
    patient = {"triage": "red", "tag": "101"}

    loads = at_once([partial(c.send, crash, patient, unit="Medic 4") for c in [control, scene] * 3])

    assert {each["id"] for each in loads} == {Load.objects.get().pk}


def test_of_two_hospitals_that_accept_at_once_one_has_control(scene, control, backup):
    crash = scene.activate()

    answers = at_once([partial(each.try_post, f"{crash}accept/") for each in (control, backup)])

    assert sorted(each.status_code for each in answers) == [200, 409]
    assert len(recorded("control_taken")) == 1


def test_incidents_that_start_at_once_share_each_hospital(control):
    paths = at_once([partial(control.activate, total=10 * n) for n in range(1, 7)])

    control.tally(paths[0], 7, hospital="madigan")

    assert {control.sheet(each)["madigan"]["tally"]["red"] for each in paths} == {7}


def test_a_deadline_passed_while_down_fires_once_however_many_processes_tick(
    crash, st_clare, clock
):
    clock.traveller.shift(181)

    at_once([actions.tick] * 6)

    assert st_clare.kinds() == ["poll", "standard_tally"]
    assert (len(recorded("tally_defaulted")), len(recorded("escalated"))) == (3, 3)


@contextmanager
def locked(*hospitals):
    with transaction.atomic():
        list(Hospital.objects.select_for_update(no_key=True).filter(pk__in=hospitals))
        yield


def someone_waits_for_us():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_locks "
            "WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))"
        )
        return cursor.fetchone()


@pytest.mark.row_locks
def test_a_change_that_needs_a_busy_hospital_starts_over_and_waits_in_order(crash, control):
    poll = partial(control.post, f"{crash}polls/", hospitals=["allenmore"])
    polls = Event.objects.filter(kind="polled").count()
    with ThreadPoolExecutor(1) as pool:
        with locked("allenmore"):
            polling = pool.submit(in_a_thread, poll)
            wait_until(someone_waits_for_us)
            # Had it kept Madigan, which comes later in the order, this would be a deadlock.
            Hospital.objects.select_for_update(no_key=True, nowait=True).get(pk="madigan")
        polling.result()

    assert "allenmore" in control.sheet(crash)
    assert Event.objects.filter(kind="polled").count() == polls + 1


@pytest.mark.row_locks
def test_a_place_being_promised_in_one_incident_is_not_offered_in_another(crash, control, scene):
    fire = control.activate(name="Fire")
    control.tally(crash, red=1, hospital="madigan")

    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            first = control.send(crash, "red", requested="madigan")
            second = pool.submit(in_a_thread, partial(scene.send, fire, "red", requested="madigan"))
            wait_until(someone_waits_for_us)

        assert first["destination"] == "madigan" != second.result()["destination"]


@pytest.mark.row_locks
def test_far_apart_incidents_do_not_wait_for_each_other(crash, control):
    spokane = make_region("spokane", chain=["sacred-heart"], county="Spokane")
    far = Caller(spokane, "control", "sacred-heart")

    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        control.send(crash, "red")  # Its locks are held until this block ends.
        load = pool.submit(in_a_thread, lambda: far.send(far.activate(**SPOKANE), "red")).result()

    assert load["destination"] == "sacred-heart"
