import shutil

import pytest

from apps.incidents.actions import routing
from apps.incidents.actions.routing import work_out_routes
from apps.roads.router.asking import ask
from tests import cast
from tests.processes import wait_until
from tests.roads.extracts import BAINBRIDGE, EAST_END, MADIGAN, ON_THE_BRIDGE, VASHON, at

pytestmark = pytest.mark.valhalla


@pytest.fixture
def routed(extract, crash):
    work_out_routes()
    return crash


def minutes(control, incident, hospital="madigan"):
    return control.sheet(incident)[hospital]["minutes"]


def alarms(control):
    return [each["text"] for each in control.inbox() if each["alarm"]]


def close(control, incident, where):
    closure = control.post(f"{incident}road-closures/", **at(where))
    work_out_routes()
    return closure


def test_a_load_goes_on_the_estimate_and_its_eta_follows_the_road(extract, crash, control, scene):
    control.post(f"{crash}polls/", hospitals=["capital"])
    load = scene.send(crash, "red")
    assert minutes(control, crash)["source"] == "estimate"

    work_out_routes()

    by_road = minutes(control, crash)
    assert by_road["source"] == "road"
    assert 10 <= by_road["ground"] <= 16  # 6.3 miles at 37 mph, and 2 min to start.
    assert scene.get(f"loads/{load['id']}/")["eta_minutes"] == by_road["ground"]
    assert minutes(control, crash, "capital")["source"] == "estimate"  # Beyond the extract.


def test_a_closed_bridge_rings_once_for_its_load_and_can_be_opened(routed, control, scene):
    before = minutes(control, routed), minutes(control, routed, "st-peter")
    scene.send(routed, "red", unit="Medic 4")
    rung = alarms(control)

    closure = close(control, routed, ON_THE_BRIDGE)

    assert (closure["name"], closure["avoided"]) == ("Sequalitchew Bridge", True)
    assert minutes(control, routed)["ground"] > before[0]["ground"] + 25
    assert minutes(control, routed, "st-peter") == before[1]
    [alarm] = alarms(control)[len(rung) :]
    assert "Medic 4" in alarm
    assert "Medic 4's way to Madigan is closed at Sequalitchew Bridge" in str(scene.inbox())

    control.post(f"{routed}road-reopenings/", closure=closure["id"])
    work_out_routes()
    assert minutes(control, routed) == before[0]


def test_a_short_detour_rings_too(routed, control, scene):
    control.post(f"{routed}travel-times/", hospital="madigan", ground=9)
    scene.send(routed, "red", unit="Medic 4")

    close(control, routed, ON_THE_BRIDGE)

    assert alarms(control)[-1].startswith("Medic 4's way to Madigan is closed at Sequalitchew")


def test_a_hospital_behind_its_only_road_is_cut_off(routed, control, scene):
    close(control, routed, [(a + b) / 2 for a, b in zip(EAST_END, MADIGAN, strict=True)])

    assert minutes(control, routed)["ground"] is None
    assert scene.send(routed, "yellow")["destination"] == "st-peter"


def test_closing_the_bridge_that_the_scene_is_on_strands_nobody(extract, control):
    on_it = (47.0925, -122.63)
    incident = control.activate(**at(on_it))

    close(control, incident, on_it)

    assert None not in [row["minutes"]["ground"] for row in control.sheet(incident).values()]


def test_a_click_far_from_any_road_is_refused(routed, control):
    refusal = control.try_post(f"{routed}road-closures/", at((47.0, -122.75)))

    assert (refusal.status_code, "no road at that spot" in refusal.text) == (400, True)


def test_a_ferry_is_marked_and_has_the_plans_wait(extract, region, control):
    def from_vashon():
        incident = control.activate(**at(VASHON))
        control.post(f"{incident}polls/", hospitals=["tacoma"])
        work_out_routes()
        return minutes(control, incident, "tacoma")

    usual = from_vashon()
    region.plan_text += "\n[travel]\nferry_wait_minutes = 50\n"
    region.save()

    assert (usual["source"], usual["ferry"], usual["over_water"]) == ("road", True, False)
    assert from_vashon() == usual | {"ground": usual["ground"] + 20}


def test_no_hospital_beyond_the_extract_seems_to_be_spared_the_ferry(extract, control):
    incident = control.activate(**at(VASHON))
    control.post(f"{incident}polls/", hospitals=["tacoma", "harborview"])

    work_out_routes()

    beyond = minutes(control, incident, "harborview")
    assert (beyond["source"], beyond["over_water"]) == ("estimate", True)
    assert beyond["ground"] > minutes(control, incident, "tacoma")["ground"]


def test_from_an_island_with_no_ferry_there_is_no_road(extract, control):
    incident = control.activate(**at(BAINBRIDGE))
    control.post(f"{incident}polls/", hospitals=["tacoma"])

    work_out_routes()

    assert minutes(control, incident, "tacoma")["ground"] is None


def test_an_answer_for_where_the_scene_was_is_dropped(extract, crash, control, monkeypatch):
    def ask_while_it_moves(question):
        monkeypatch.undo()
        control.post(f"{crash}place/", latitude=46.6, longitude=-122.9)
        return ask(question)

    monkeypatch.setattr(routing, "ask", ask_while_it_moves)
    work_out_routes()

    assert minutes(control, crash)["source"] == "estimate"


def test_a_broken_router_holds_up_nothing_is_admitted_and_recovers(
    extract, crash, control, scene, clock
):
    streets = extract.folder / "streets.sqlite3"
    shutil.move(streets, kept := extract.folder / "kept")
    for _ in range(3):
        work_out_routes()
        clock.advance(seconds=10)

    assert scene.send(crash, "red")["destination"] == "madigan"
    assert str(control.inbox()).count("cannot be worked out") == 1
    shutil.move(kept, streets)
    work_out_routes()
    assert minutes(control, crash)["source"] == "road"


def test_a_transfer_goes_by_road_minutes(routed, control, st_clare):
    st_clare.post(f"{routed}walk-ins/", red=1)
    work_out_routes()
    [patient] = control.all(f"{routed}patients/")
    move = {"unit": "Medic 9", "patients": [patient["id"]], "reason": "Needs a surgeon"}
    load = control.post(f"{routed}transfers/", destination="st-peter", **move)

    close(control, routed, ON_THE_BRIDGE)

    assert control.get(f"loads/{load['id']}/")["eta_minutes"] > load["eta_minutes"] + 25
    assert "Medic 9" in alarms(control)[-1]


@pytest.mark.slow
def test_a_running_server_works_out_the_roads_by_itself(server, extract, region):
    control = cast.Caller(region, "control", "st-peter", http=server.http)

    incident = control.activate()

    wait_until(lambda: minutes(control, incident)["source"] == "road")
