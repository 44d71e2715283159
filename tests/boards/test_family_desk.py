"""Finding a patient: at control, and at a desk that may learn nothing else."""

import re

import pytest

from apps.incidents.models import Event
from tests import cast
from tests.review.story import words_of
from tests.security.routes import LOGINS, SIGNED_IN
from tests.security.test_every_route import KNOWN, World

QUILL = {"triage": "red", "name": "Ada O\u2019Quill", "tag": "T-001", "injuries": "Flail chest"}
STORED = ["Lee Darby", "Jo D'Arbo", "Mar Tell", "Łukasz Wrona", "Muhammad Ka\u02bbeo", "Garcia"]


@pytest.fixture
def desk(region):
    return cast.logged_in(region, "family")


@pytest.fixture
def desk_program(region):
    return cast.Caller(region, "family")


def send_to(control, incident, hospital, *patients, **body):
    return control.send(incident, *patients, destination=hospital, reason="Closest", **body)


def search(browser, page, **asked):
    """Return the answer, and the address that the browser then shows."""
    address = re.search(r'action="([^"]*\?search=\w+)"', browser.get(page).content.decode())[1]
    return words_of(browser.post(address, asked)), address


def test_a_name_or_a_tag_is_found_however_it_is_spelled_and_exact_ones_come_first(crash, control):
    others = ({"triage": "green", "name": name} for name in STORED)
    control.send(crash, QUILL, *others, mode="bus")

    def found(**asked):
        return [each["name"] for each in control.post(f"{crash}searches/", **asked)["results"]]

    assert found(name="O'Quill") == found(name="oquill, ada") == [QUILL["name"]]
    assert found(tag="T001") == found(tag="t 001", age=40, sex="F") == [QUILL["name"]]
    assert found(name="Darbo") == ["Jo D'Arbo", "Lee Darby"]
    assert found(name="Mar-Tell") == found(name="Martell") == ["Mar Tell"]
    assert found(name="Lukasz") == found(name="Lukas Vrona") == ["Łukasz Wrona"]
    assert found(name="Mohamed Kaeo") == [STORED[4]]
    assert found(name="María Elena García") == ["Garcia"]
    assert found(name="Smith") == found(name="-") == found(tag="T002") == []


@pytest.mark.parametrize(("role", "hospital"), [("control", "st-peter"), ("family", None)])
def test_a_result_follows_a_diversion_without_a_second_search(
    crash, control, region, role, hospital
):
    browser = cast.logged_in(region, role, hospital)
    load = send_to(control, crash, "madigan", QUILL)
    answer, address = search(browser, f"/{crash}patients/" if hospital else "/family/", tag="T001")
    assert re.search("1 found.*Madigan", answer)

    control.post(f"loads/{load['id']}/divert/", destination="st-clare", reason="Bridge out")

    now = words_of(browser.get(address))
    assert re.search("1 found.*St. Clare", now)
    assert "Madigan" not in now.partition("1 found")[2]
    assert Event.objects.filter(kind="patients_searched", role=role).count() == 1


def test_a_result_follows_a_transfer_and_goes_when_the_patient_is_not_to_be_disclosed(
    crash, control, desk, desk_program
):
    load = send_to(control, crash, "st-clare", QUILL)
    patient = load["patients"][0]["id"]
    control.post(f"loads/{load['id']}/arrive/")
    answer, address = search(desk, "/family/", name="Quill")
    assert "At St. Clare" in answer

    moved = control.post(f"{crash}transfers/", unit="Medic 8", patients=[patient])
    assert "Expected at Madigan" in words_of(desk.get(address))
    control.post(f"loads/{moved['id']}/arrive/")
    assert "At Madigan" in words_of(desk.get(address))

    control.post(f"patients/{patient}/", do_not_disclose=True)
    assert "Nobody found" in words_of(desk.get(address))
    assert desk_program.post("family-searches/", tag="T001")["results"] == []
    assert len(control.post(f"{crash}searches/", tag="T001")["results"]) == 1
    assert Event.objects.filter(kind="patients_searched", role="family").count() == 2


def test_the_desk_learns_the_hospital_and_nothing_of_how_the_patient_is(
    crash, control, desk, desk_program, auditor
):
    load = send_to(control, crash, "madigan", QUILL)
    assert "Expected at Madigan" in search(desk, "/family/", name="Quill")[0]
    control.post(f"loads/{load['id']}/arrive/")
    control.post(f"patients/{load['patients'][0]['id']}/", disposition="died")
    control.post(f"{crash}end/")

    answer, _ = search(desk, desk.get("/").url, name="Quill")
    results = desk_program.post("family-searches/", name="Quill")["results"]

    assert "At Madigan 253-555-0100" in answer
    assert [(each["hospital"], each["arrived"]) for each in results] == [("madigan", True)]
    assert not re.search(r"(?i)\bred\b|flail|died|medic|derailment", f"{answer} {results}")
    searches = [e for e in auditor.all(f"{crash}events/") if e["kind"] == "patients_searched"]
    assert [each["actor"] for each in searches] == [*["thurston-family"] * 2, desk_program.name]


def test_the_desk_cannot_read_the_list_or_learn_of_a_death_at_the_scene(
    crash, control, desk_program
):
    unnamed = {"triage": "red", "age": 40, "sex": "F", "tag": "T-011"}
    control.send(crash, QUILL | {"age": 41, "sex": "F"}, unnamed)
    control.post(f"{crash}patients/", patients=[{"triage": "black", "name": "Bo Left"}])

    def found(**asked):
        return [each["tag"] for each in desk_program.post("family-searches/", **asked)["results"]]

    assert found(age=40, sex="F") == ["T-011"]
    assert found(name="a") == found(tag="1") == found(name="Bo Left") == []
    assert desk_program.try_post("family-searches/", {"sex": "F"}).status_code == 400


def test_the_desk_searches_its_own_regions_present_incidents(control, desk_program, clock):
    def found(caller=desk_program):
        return [each["drill"] for each in caller.post("family-searches/", tag="T001")["results"]]

    control.send(drill := control.activate(drill=True), QUILL)
    assert found() == [True]
    control.send(real := control.activate(), QUILL)
    assert found() == [False]
    assert found(cast.Caller(cast.make_region("king", chain=["harborview"]), "family")) == []

    control.post(f"{drill}end/")
    control.post(f"{real}end/")
    clock.advance(days=6)
    assert found() == [False]
    clock.advance(days=2)
    assert found() == []


@pytest.mark.slow
def test_no_route_of_the_staff_lets_the_desk_in(region, control, clock, desk, desk_program):
    world = World(region, control, clock)
    world.browsers["F"], world.tokens["F"] = desk, desk_program.token

    entered = {
        route: who
        for route, (readers, writers, *body) in KNOWN.items()
        for method, who in (("get", readers), ("post", writers))
        if "-" not in who and world.passes("F", route, method, body[0] if body else {})
    }

    # What is open to all who are signed in, and to the desk too, is about their own login.
    beyond_the_login = {route for route, who in entered.items() if who not in {SIGNED_IN, LOGINS}}
    camera = "tags/read/"  # It answers only with what the picture shows.
    assert beyond_the_login == {"family/", "api/v1/family-searches/", camera}
    assert {route for route in entered if route.startswith("api/")} == {
        "api/v1/me/",
        "api/v1/family-searches/",
    }


def test_the_desk_hears_that_a_transfer_has_yet_to_leave(crash, control, st_clare, desk):
    st_clare.post(f"{crash}walk-ins/", red=1)
    [patient] = st_clare.all(f"{crash}patients/")
    st_clare.post(f"patients/{patient['id']}/", name="Lee Darby")
    load = control.post(f"{crash}transfers/", unit="T1", patients=[patient["id"]])
    assert "To be moved from St. Clare" in search(desk, "/family/", name="Darby")[0]

    control.post(f"loads/{load['id']}/depart/")

    assert "To be moved" not in search(desk, "/family/", name="Darby")[0]
