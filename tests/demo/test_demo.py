import re

import pytest
from django.core.management import call_command

from apps.accounts.models import User
from apps.core.refusals import Refusal
from apps.demo import story
from apps.demo.region import MADIGAN, ST_CLARE, ST_PETER, set_up
from apps.drills.simulator import play_drills, play_in_the_past
from apps.incidents.models import Incident
from apps.regions.models import Hospital
from tests.cast import Caller


@pytest.fixture
def demo(db, settings, clock):
    settings.ROOT_URLCONF, settings.DRILLS_ONLY = "apps.demo.urls", True
    return set_up()


def enter(client, role, **request):
    return client.post("/login/", {"role": role}, **request)


def test_every_phone_number_is_one_of_those_kept_for_fiction(demo):
    phones = list(Hospital.objects.values_list("phone", flat=True))

    assert len(set(phones)) == 20
    assert all(re.fullmatch(r"\d{3}-555-01\d\d", each) for each in phones)


def test_the_whole_incident_takes_under_two_minutes_and_has_a_silent_hospital(demo):
    story.start_unless_running(demo)
    incident = Incident.objects.get()

    play_in_the_past(incident.simulation)

    incident.refresh_from_db()
    assert (incident.ended_at - incident.started_at).total_seconds() < 110
    assert incident.patients.count() == 40
    assert incident.loads.filter(destination=MADIGAN).exists()
    defaulted = incident.entries.filter(surge__source="standard")
    assert [each.hospital_id for each in defaulted] == [ST_CLARE]


def test_the_visitors_part_is_left_to_her_until_she_changes_it(demo, client, clock):
    enter(client, "control")
    clock.advance(seconds=10)
    play_drills()
    assert Incident.objects.get().control_id is None

    enter(client, "receiver")
    play_drills()

    assert Incident.objects.get().control_id == ST_PETER
    assert client.get("/", follow=True).wsgi_request.grant.hospital_id == MADIGAN


def test_no_load_is_simulated_while_the_visitor_is_the_scene(demo, client, clock):
    for _ in range(3):
        enter(client, "scene")
        clock.advance(seconds=14)
        play_drills()

    incident = Incident.objects.get()
    assert (incident.status, incident.loads.count()) == ("active", 0)
    assert incident.simulation.steps_played == 0


def test_what_a_visitor_activates_is_a_drill_and_the_others_join_in(demo, clock):
    control = Caller(demo, "control", ST_PETER)
    fire = control.activate(drill=False)

    story.join_in()
    clock.advance(seconds=19)
    play_drills()
    play_drills()

    assert control.get(fire)["drill"] is True
    assert control.sheet(fire)[MADIGAN]["source"] == "reported"


def test_the_door_opens_only_on_this_machine_and_no_password_opens_anything(demo, client):
    assert enter(client, "admin", REMOTE_ADDR="192.0.2.1").status_code == 403
    assert client.get("/").status_code == 302
    assert [user.has_usable_password() for user in User.objects.all()] == [False] * 5


def test_an_installation_has_no_such_door(db, client):
    set_up()

    enter(client, "admin")

    assert "_auth_user_id" not in client.session
    with pytest.raises(Refusal, match="a database of its own"):
        call_command("demo")
