from urllib.parse import urlencode

import pytest
from hypothesis import given
from hypothesis import settings as trying
from hypothesis import strategies as st

from apps.core.geography import Position
from apps.regions.places import find_places
from tests.roads import extracts


def search(caller, text):
    return caller.get(f"places/?{urlencode({'search': text})}")["results"]


@pytest.mark.parametrize(
    ("typed", "name", "where"),
    [
        *(
            (said, "SW 5th Ave & SW Morrison St", extracts.FIFTH_AND_MORRISON)
            for said in [
                "SW 5th Ave and Morrison",
                "fifth & morison",
                "5th/Morrison St, DuPont",
                "corner of SW 5th at SW Morrison, DuPont WA 98327",
            ]
        ),
        ("I-5 exit 116A", "I-5 exit 116A", extracts.EXIT),
        ("northbound I5 at exit 116", "I-5 exit 116A", extracts.EXIT),
        ("I-5 at Mounts Rd", "I-5 & Mounts Rd", (47.077, -122.72)),
        ("sequalichew bridge", "Sequalitchew Bridge", extracts.ON_THE_BRIDGE),
        ("814 S Clare St", "814 South Clare Street", (47.0862, -122.688)),
        ("820 South Clare", "820 South Clare Street (near 814)", (47.0862, -122.688)),
        ("Clare St", "South Clare Street", (47.086, -122.688)),  # Not St. Clare.
        ("pioneer middle schol", "Pioneer Middle School", (47.084, -122.684)),
    ],
)
def test_a_place_is_found_as_a_dispatcher_says_it(extract, scene, typed, name, where):
    best, *others = search(scene, typed)

    assert best["name"].startswith(f"{name}, ")
    assert Position(best["latitude"], best["longitude"]).miles_to(Position(*where)) < 0.6
    assert best["name"] not in [each["name"] for each in others]


def test_a_house_that_is_not_mapped_falls_back_to_its_street_and_is_rough(extract, scene):
    [best, *_] = search(scene, "9900 Jackson Ave")

    assert best["name"].startswith("9900 Jackson Avenue")
    assert best["rough"]


def test_streets_that_never_meet_make_no_intersection(extract, scene):
    assert search(scene, "Morrison & Jackson") == []


def test_the_regions_own_landmark_comes_before_the_maps(extract, region, scene):
    region.landmarks.create(name="Sequalitchew Bridge", latitude=47.1, longitude=-122.63)

    assert search(scene, "Sequalitchew Bridge")[0]["longitude"] == -122.63


def test_an_incident_is_activated_at_an_intersection(extract, scene):
    incident = scene.post("incidents/", place="5th and Morrison")

    assert (incident["latitude"], incident["longitude"]) == extracts.FIFTH_AND_MORRISON


def test_with_no_extract_towns_are_found_and_say_what_they_are(scene):
    near, far = search(scene, "Lacey")[0], search(scene, "Aurora")[0]

    assert (near["name"], near["rough"], near["in_region"]) == ("Lacey, WA", True, True)
    assert (far["name"], far["in_region"]) == ("Aurora, OR", False)
    assert scene.get("places/")["results"] == []


def test_a_damaged_file_of_streets_leaves_the_towns(extract, scene):
    (extract.folder / "streets.sqlite3").write_bytes(b"damaged" * 1_000)

    assert search(scene, "Lacey")[0]["name"] == "Lacey, WA"


@trying(max_examples=60)
@given(
    st.lists(st.sampled_from([*"\"'*&/()-,#%", "exit", "5", "NOT", "and", "St", "²", "Morrison"]))
)
def test_any_text_can_be_searched(extract, region, caplog, words):
    for place in find_places(" ".join(words), region):
        assert abs(place.position.latitude) <= 90
    assert not caplog.records
