"""With no extract: the water, and what a region has said of its islands."""

import pytest

from apps.allocation import Minutes
from apps.core.geography import Position
from apps.incidents.actions.routing import work_out_routes
from apps.incidents.models import Candidate, Incident
from apps.incidents.queries.sheet import Sheet
from apps.incidents.queries.ways import Way
from apps.regions.models import Hospital
from apps.roads import water
from apps.roads.water import crossings
from tests.cast import logged_in
from tests.roads.extracts import SCENE, VASHON, at

ISLAND = {"name": "Vashon Island", "place": "Vashon, WA", "way_out": "ferry", "extra_minutes": 45}


@pytest.fixture
def on_vashon(control):
    incident = control.activate(**at(VASHON))
    control.post(f"{incident}polls/", hospitals=["harborview", "tacoma"])
    return incident


@pytest.fixture
def admin(region):
    return logged_in(region, "admin")


def minutes(control, incident, hospital="harborview"):
    return control.sheet(incident)[hospital]["minutes"]


@pytest.mark.parametrize(
    ("start", "end", "is_wet"),
    [
        ((47.625, -122.52), (47.604, -122.324), True),  # Bainbridge Island to Seattle.
        ((18.34, -64.73), (18.34, -64.91), True),  # St. John to St. Thomas.
        ((43.04, -87.91), (42.96, -85.67), True),  # Over Lake Michigan, and two tiles.
        ((47.6465, -122.3473), (47.604, -122.324), False),  # Along Lake Union.
        ((37.80, -122.27), (37.755, -122.405), True),  # Oakland to San Francisco.
        ((39.74, -104.99), (39.73, -104.83), False),  # Denver to Aurora.
        ((47.082, -122.676), (47.082, -122.676), False),
    ],
)
def test_a_line_over_open_water_is_known(start, end, is_wet):
    assert water.crossings(Position(*start), [Position(*end)]) == [is_wet]


def test_from_an_island_the_sheet_and_the_load_say_so_and_air_is_suggested(on_vashon, control):
    load = control.send(on_vashon, "red")

    assert minutes(control, on_vashon).items() >= {"source": "estimate", "over_water": True}.items()
    assert "crosses water" in " ".join(load["warnings"])
    assert "A helicopter would reach" in " ".join(load["warnings"])


def test_the_call_list_and_the_paper_say_so_until_it_is_confirmed(on_vashon, control, region):
    nurse = logged_in(region, "control", "st-peter")
    assert "Over water: the road may be much longer." in nurse.get(f"/{on_vashon}").text
    assert "over water" in nurse.get(f"/{on_vashon}sheet/").text

    for hospital, row in control.sheet(on_vashon).items():
        form = nurse.get(f"/{on_vashon}do/travel/?hospital={hospital}").context["form"]
        assert form.initial["ground"] == row["minutes"]["ground"]
        nurse.post(form.url, {"key": hospital, "ground": form.initial["ground"]})

    assert "over water" not in nurse.get(f"/{on_vashon}").text.lower()


def test_a_way_over_land_is_not_marked(crash, control):
    assert not minutes(control, crash, "madigan")["over_water"]


def test_the_mark_goes_when_control_gives_the_minutes(on_vashon, control):
    control.post(f"{on_vashon}travel-times/", hospital="harborview", ground=70)

    now = minutes(control, on_vashon)
    assert (now["ground"], now["source"], now["over_water"]) == (70, "corrected", False)


def test_an_islands_correction_reaches_a_live_incident_and_can_be_removed(
    on_vashon, control, admin, region
):
    before = minutes(control, on_vashon)

    admin.post("/setup/roads/", ISLAND)
    work_out_routes()
    corrected = {"ground": before["ground"] + 45, "source": "corrected"}
    assert minutes(control, on_vashon) == before | corrected | {"over_water": False, "ferry": True}

    admin.post("/setup/roads/", {"remove": region.areas.get().pk})
    work_out_routes()
    assert minutes(control, on_vashon) == before


def test_an_area_with_no_road_out_leaves_only_its_own_hospitals(control, admin):
    where = {"name": "The base", "place": "47.1, -122.6", "miles": 4.5, "way_out": "none"}
    admin.post("/setup/roads/", where)

    incident = control.activate(**at(SCENE))

    assert minutes(control, incident, "madigan")["source"] == "estimate"
    assert minutes(control, incident, "st-peter")["ground"] is None


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        ({"place": "Yelm"}, "no island there"),
        ({"extra_minutes": ""}, "Say how many minutes"),
        ({"place": "Xyzzy"}, "not understood"),
    ],
)
def test_an_area_that_makes_no_sense_is_refused(admin, region, slip, cause):
    assert cause in admin.post("/setup/roads/", ISLAND | slip).text
    assert not region.areas.exists()


def test_with_no_extract_a_closure_is_kept_and_says_that_no_minutes_change(crash, control, scene):
    closure = control.post(f"{crash}road-closures/", latitude=47.095, longitude=-122.62)

    assert not closure["avoided"]
    assert scene.all(f"{crash}road-closures/") == [closure]
    assert "longitude" in control.try_post(f"{crash}road-closures/", {"latitude": 47}).json()


def test_control_is_asked_about_a_near_center_that_water_alone_keeps_back(crash, control, region):
    nurse, question = logged_in(region, "control", "st-peter"), "Is Madigan 16 min away by road?"
    assert question not in nurse.get(f"/{crash}").text

    Candidate.objects.filter(hospital="madigan").update(over_water=True)
    assert question in nurse.get(f"/{crash}").text

    control.post(f"{crash}travel-times/", hospital="madigan", ground=16)
    assert question not in nurse.get(f"/{crash}").text


def test_a_drive_along_chicagos_lakefront_crosses_no_water():
    uptown, weiss = Position(41.9692, -87.6580), Position(41.9668, -87.6496)
    northwestern, masonic = Position(41.8946, -87.6211), Position(41.9366, -87.6513)

    assert crossings(uptown, [northwestern]) == [False]
    assert crossings(weiss, [northwestern, masonic]) == [False, False]


def test_a_red_who_passes_a_center_for_water_alone_is_told_so(crash, control):
    Candidate.objects.filter(hospital="madigan").update(over_water=True)

    load = control.send(crash, "red")

    assert load["destination"] != "madigan"
    assert "This passes Madigan (Level II), 16 min away in a line" in " ".join(load["warnings"])


def test_a_road_that_control_has_vouched_for_is_no_guess_for_a_transfer(crash, control):
    origin, wet = Hospital.objects.get(pk="st-clare"), Way(4, Minutes(11, 12, over_water=True))

    def is_doubted(ground):
        control.post(f"{crash}travel-times/", hospital="madigan", ground=ground)
        sheet = Sheet(Incident.objects.get(), origin=origin, ways={"madigan": wet})
        return sheet.line("madigan").row.minutes.over_water

    assert [is_doubted(14), is_doubted(60)] == [False, True]
