"""Each role sees and changes only what is its own."""

import re

import pytest
from django.db import transaction
from django.test import Client

from apps.api.urls import urlpatterns
from apps.incidents.models import Event
from tests.cast import Caller, counts, make_region
from tests.incidents.stories import move, refusal, send_to

PATIENTS = [{"triage": "red"}]
EVERYONE = ["control", "backup", "scene", "receiver", "bystander", "auditor", "admin", "outsider"]
COMMAND = {"control", "scene"}
HOSPITALS = {"control", "backup", "receiver", "bystander"}
READERS = {"control", "backup", "scene", "receiver", "bystander", "auditor"}

# A bystander is on the sheet, but the load is not coming to it.
READS = {
    "{incident}": READERS,
    "{incident}plan/": READERS,
    "{incident}sheet/": READERS,
    "{incident}loads/": READERS,
    "{incident}patients/": READERS,
    "{incident}messages/": READERS,
    "{incident}events/": {"control", "backup", "auditor"},
    "{load}": READERS - {"bystander"},
    "{patient}": READERS - {"bystander"},
}
CHANGES = [
    ("incidents/", {}, {"control", "backup", "scene"}),
    ("{incident}join/", {}, {"control", "backup", "scene"}),
    ("{incident}end/", {}, COMMAND),
    ("{incident}details/", {"channel": "MED 2"}, COMMAND),
    ("{incident}place/", {"latitude": 47, "longitude": -122}, COMMAND),
    ("{incident}estimates/", {"total": 4}, COMMAND),
    ("{incident}level/", {"level": 1}, COMMAND),
    ("{incident}progress/", {}, COMMAND),
    ("{incident}benchmarks/", {"benchmark": "All patients extracted"}, COMMAND),
    ("{incident}accept/", {}, {"control"}),
    ("{incident}take-over/", {}, {"control", "backup"}),
    ("{incident}hand-over/", {"hospital": "harborview"}, {"control"}),
    ("{incident}scene-lead/", {"name": "Engine 9"}, COMMAND),
    ("{incident}invitations/", {"name": "Engine 9"}, {"control"}),
    ("{incident}polls/", {}, {"control"}),
    ("{incident}tallies/", counts(), HOSPITALS),
    ("{incident}tallies/", counts() | {"hospital": "madigan"}, {"control", "receiver"}),
    ("{incident}walk-ins/", {"red": 1, "hospital": "madigan"}, {"control", "receiver"}),
    ("{incident}outages/", {"reason": "Fire", "hospital": "madigan"}, {"control", "receiver"}),
    ("{incident}restorations/", {"hospital": "madigan"}, {"control", "receiver"}),
    ("{incident}disaster-plan/", {"active": True, "hospital": "madigan"}, {"control", "receiver"}),
    ("{incident}travel-times/", {"hospital": "madigan"}, {"control"}),
    ("{incident}loads/", {"unit": "Aid 1", "patients": PATIENTS}, COMMAND),
    ("{incident}rankings/", {"patients": PATIENTS}, {"control", "backup", "scene"}),
    ("{incident}patients/", {"patients": PATIENTS}, COMMAND),
    ("{incident}searches/", {"tag": "1"}, {"control", "backup"}),
    ("{incident}messages/", {"to": "sheet", "text": "Hello"}, {"control"}),
    ("{load}depart/", {}, COMMAND),
    ("{load}arrive/", {}, COMMAND | {"receiver"}),
    ("{load}cancel/", {}, COMMAND),
    ("{load}divert/", {"reason": "Closer"}, COMMAND),
    ("{patient}", {"age": 3}, COMMAND | {"receiver"}),
    ("{inbound}acknowledge/", {}, {"receiver"}),
]


@pytest.fixture
def callers(region, control, backup, scene, madigan, st_clare, auditor):
    spokane = make_region("spokane", chain=["sacred-heart"], county="Spokane")
    outsider = Caller(spokane, "control", "sacred-heart")
    cast = [control, backup, scene, madigan, st_clare, auditor, Caller(region, "admin"), outsider]
    return dict(zip(EVERYONE, cast, strict=True))


@pytest.fixture
def paths(crash, control, madigan):
    load = send_to(control, crash, "madigan", "red")
    return {
        "incident": crash,
        "load": f"loads/{load['id']}/",
        "patient": f"patients/{load['patients'][0]['id']}/",
        "inbound": f"notifications/{madigan.inbox('inbound')[0]['id']}/",
    }


def test_who_may_read_what(callers, paths):
    def readers(route):
        path = route.format(**paths)
        return {name for name, each in callers.items() if each.try_get(path).status_code == 200}

    assert {route: readers(route) for route in READS} == READS


def test_who_may_change_what(callers, paths):
    def may(caller, path, body):
        with transaction.atomic():
            before = Event.objects.count()
            status = caller.try_post(path, body).status_code
            assert status < 300 or (status in {403, 404, 409} and Event.objects.count() == before)
            transaction.set_rollback(True)
        return status < 300

    for route, body, allowed in CHANGES:
        path, body = route.format(**paths), body | ({} if "{" in route else {"region": "thurston"})
        assert {name for name, each in callers.items() if may(each, path, body)} == allowed, route


def test_no_route_answers_without_a_token(db):
    routes = [str(each.pattern) for each in urlpatterns if not each.name or "api-" not in each.name]
    assert len(routes) > 40
    for route in routes:
        path = "/api/v1/" + re.sub("<[^>]*>", "1", route)
        for headers in ({}, {"Authorization": "Bearer not-a-token"}):
            assert Client().get(path, headers=headers).status_code == 401, route


def test_a_receiver_sees_its_own_row_loads_and_patients(crash, control, madigan):
    ours = send_to(control, crash, "madigan", "red")
    send_to(control, crash, "st-clare", "red")

    assert list(madigan.sheet(crash)) == ["madigan"]
    assert madigan.get(f"{crash}sheet/")["waiting"] is None
    assert [each["id"] for each in madigan.all(f"{crash}loads/")] == [ours["id"]]
    assert [each["number"] for each in madigan.all(f"{crash}patients/")] == [1]


def test_access_follows_taking_part_across_county_lines(crash, control, callers):
    spokane = make_region("spokane-2", chain=["sacred-heart"], county="Spokane")
    far = Caller(spokane, "receiver", "sacred-heart")
    assert far.all("incidents/") == callers["admin"].all("incidents/") == []
    assert refusal(far, f"{crash}tallies/", **counts())[0] == 404

    control.post(f"{crash}polls/", hospitals=["sacred-heart"])

    assert len(far.all("incidents/")) == 1
    assert far.tally(crash, 1)["source"] == "reported"


def test_the_scene_loses_an_ended_incident_but_for_the_loads_on_the_road(
    crash, scene, auditor, clock
):
    arrived, on_the_road = (scene.send(crash, "red") for _ in range(2))
    move(scene, arrived, "arrive")
    clock.advance(seconds=1)
    scene.post(f"{crash}end/")

    assert scene.all("incidents/") == []
    assert [each["id"] for each in scene.all(f"{crash}loads/")] == [on_the_road["id"]]
    assert refusal(scene, f"loads/{arrived['id']}/arrive/")[0] == 404
    assert refusal(scene, f"patients/{arrived['patients'][0]['id']}/")[0] == 404
    assert move(scene, on_the_road, "arrive")["status"] == "arrived"
    assert scene.try_get(crash).status_code == 404
    assert auditor.get(crash)["status"] == "ended"


def test_an_invited_medic_has_one_incident_until_its_review_is_due(crash, control, scene, clock):
    other = control.activate(name="Fire")
    token = control.post(f"{crash}invitations/", name="Engine 9")["token"]
    scene.headers = {"Authorization": f"Bearer {token}"}

    assert scene.send(crash, "red")["destination"]
    assert scene.try_get(other).status_code == 404
    assert not [each for each in scene.inbox() if "Fire" in each["text"]]
    assert refusal(scene, "incidents/")[0] == 403
    control.post(f"{crash}end/")
    assert scene.kinds()[-1] == "stand_down"
    clock.advance(days=5)
    assert scene.try_get("me/").status_code == 401
