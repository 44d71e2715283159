import re
from html import unescape

import pytest
import shapely

from apps.core.geography import Position
from apps.regions.models import Hospital
from apps.roads.box import Box
from apps.roads.maps.frame import Frame, Point
from apps.roads.maps.lettering import Label, fitted
from apps.roads.maps.sea import sea_within
from tests.cast import logged_in
from tests.roads import extracts

AT_THE_BRIDGE = extracts.at(extracts.ON_THE_BRIDGE) | {"miles": 4, "width": 800, "height": 500}


@pytest.fixture
def nurse(region):
    return logged_in(region, "control", "st-peter")


def layers(svg):
    return {name for name, path in re.findall(r'<path (?:id|class)="(\S+)" d="(.*?)"', svg) if path}


def test_with_nothing_added_the_board_has_water_counties_and_towns(crash, nurse):
    board = nurse.get(f"/{crash}").text
    ground = nurse.get(unescape(re.search(r'<use class="water" href="(.*?)#', board)[1]))

    assert {"water", "counties"} <= layers(ground.text)
    assert "max-age" in ground["Cache-Control"]
    towns = re.findall(r'class="name (?:town|city)"[^>]*>\s*([\w ]*\w)', board)
    assert {"Olympia", "Lacey", "Tacoma"} & set(towns)
    assert "OpenStreetMap" not in board


def test_the_printed_sheet_and_the_reports_file_carry_their_own_ground(crash, nurse, scene):
    scene.send(crash, "red")

    for page in (f"/{crash}sheet/", f"/review/{crash.split('/')[1]}/report.html"):
        assert "water" in layers(nurse.get(page).text)


def test_an_extract_adds_roads_their_names_and_the_credit(extract, nurse):
    page = nurse.get("/map/", AT_THE_BRIDGE | {"place": "(47.09510, -122.62000)"}).text

    assert "main-roads" in layers(page)
    assert re.search(r'class="name road"[^>]*>\s*Jackson Ave', page)
    assert "© OpenStreetMap contributors" in page
    assert "The pin is on Sequalitchew Bridge." in page


def test_a_damaged_file_of_streets_leaves_the_water(extract, crash, nurse):
    (extract.folder / "streets.sqlite3").write_bytes(b"damaged" * 1_000)

    assert nurse.get(f"/{crash}").status_code == 200
    assert "water" in layers(nurse.get("/map/").text)


@pytest.mark.parametrize(
    ("latitude", "longitude", "miles"),
    [(90, 0, 1500), (-85, 180, 0.2), (52, -179.9, 900), (0, 0, 5)],
)
def test_a_map_can_be_drawn_anywhere(nurse, latitude, longitude, miles):
    where = {"latitude": latitude, "longitude": longitude, "miles": miles}

    assert nurse.get("/map/", where).status_code == 200


@pytest.mark.parametrize("slip", [{"miles": "0"}, {"latitude": "nan"}, {"width": "wide"}])
def test_a_frame_that_makes_no_sense_is_refused_by_name(nurse, slip):
    response = nurse.get("/map/ground/", AT_THE_BRIDGE | slip)

    assert response.status_code == 400
    assert f"{next(iter(slip))} is wrong" in response.text


@pytest.mark.parametrize(
    ("coast", "wet", "dry"),
    [
        ([(-1, 5), (11, 5)], (5, 2), (5, 8)),
        ([(11, 5), (-1, 5)], (5, 8), (5, 2)),
        ([(-1, 5), (9, 5)], (5, 2), (5, 8)),  # Cut short by the extract's edge.
        ([(4, 4), (6, 4), (6, 6), (4, 6), (4, 4)], (1, 1), (5, 5)),
    ],
)
def test_the_sea_lies_to_the_right_of_a_coast(coast, wet, dry):
    sea = sea_within(Box(0, 0, 10, 10), [shapely.LineString(coast)])

    assert (sea.contains(shapely.Point(wet)), sea.contains(shapely.Point(dry))) == (True, False)


def test_a_name_steps_aside_for_a_marker_and_is_shown_once():
    frame, middle = Frame(Position(47, -122), 10, 300, 200), Point(150, 100)

    [label] = fitted(frame, [Label("Lacey", middle, "town")] * 2, markers=[middle])

    assert 12 < label.point.distance(middle) < 50


def test_a_hospital_that_is_put_on_the_map_with_a_click_is_not_approximate(region):
    added = {"name": "New", "place": "The old mill (47.01000, -122.80000)", "receives": "on"}

    logged_in(region, "admin").post("/setup/hospitals/add/", added)

    new = Hospital.objects.get(name="New")
    assert (new.position, new.approximate) == (Position(47.01, -122.8), False)
