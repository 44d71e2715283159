import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from apps.core.geography import Position
from apps.core.refusals import Refusal
from apps.regions.places import find_place, find_places, find_scene

SCENE = Position(47.0825, -122.6758)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("DuPont", "Dupont, WA"),
        ("dupont, wa", "Dupont, WA"),
        ("Du Pont Washington", "Dupont, WA"),
        ("dupont wash", "Dupont, WA"),
        ("Dupont, PA", "Dupont, PA"),
        ("I-5 near DuPont", "Dupont, WA"),
        ("12345 Center Dr, DuPont, WA", "Dupont, WA"),
        ("https://maps.apple.com/?q=DuPont%2C+WA", "Dupont, WA"),
        ("steilac", "Steilacoom, WA"),
        ("Mt. Vernon", "Mount Vernon, WA"),
        ("Tacoma", "Tacoma, WA"),
        ("downtown Tacoma", "Tacoma, WA"),
        ("Vashon Island", "Vashon, WA"),
        ("Vashon Island, WA", "Vashon, WA"),
        ("98327", "Dupont, WA 98327"),
        ("DuPont, WA 98327-1234", "Dupont, WA 98327"),
        ("nisqually bridge", "Nisqually River Bridge"),
        ("Saint Peter", "Providence St. Peter Hospital"),
        ("harborview", "Harborview Medical Center"),
    ],
)
def test_a_place_is_found_by_what_people_call_it(south_sound, typed, meant):
    assert find_place(typed, south_sound).name == meant


@pytest.mark.parametrize(
    "pasted",
    [
        "47.0825, -122.6758",
        "(47.0825 \N{MINUS SIGN}122.6758)",
        "47,0825; -122,6758",
        "lat: 47.0825 lon: -122.6758",
        "47.0825° N, 122.6758° W",
        "N47.0825 W122.6758",
        "122.6758W 47.0825N",
        "47°04'57.0\"N 122°40'32.9\"W",
        "N 47 04.950 W 122 40.548",
        "47 04 57.0 -122 40 32.9",
        "https://www.google.com/maps/@47.0825,-122.6758,15z",
        "https://www.google.com/maps/place/X/@47.2,-122.1,9z/data=!3d47.0825!4d-122.6758",
        "https://maps.apple.com/?ll=47.0825%2C-122.6758&q=Dropped%20Pin",
        "https://www.openstreetmap.org/#map=15/47.0825/-122.6758",
        "https://www.openstreetmap.org/?mlat=47.0825&mlon=-122.6758#map=9/47.2/-122.1",
        "geo:47.0825,-122.6758;u=30",
        "geo:0,0?q=47.0825,-122.6758(Scene)",
    ],
)
def test_pasted_coordinates_and_map_links_give_the_spot(south_sound, pasted):
    [place] = find_places(pasted, south_sound)

    assert place.position.miles_to(SCENE) < 0.01


@pytest.mark.parametrize("slip", ["47.0825, 122.6758", "-122.6758, 47.0825", "122.6758 47.0825"])
def test_a_forgotten_sign_or_a_swapped_pair_is_corrected_and_says_so(south_sound, slip):
    place = find_place(slip, south_sound)

    assert place.position == SCENE
    assert "corrected" in place.name or "swapped" in place.name


def test_towns_of_one_name_are_offered_nearest_first(south_sound):
    places = find_places("Springfield", south_sound)

    assert len(places) == 6
    assert [place.name for place in places[:2]] == ["Springfield, OR", "Springfield, ID"]
    assert find_place("Springfield", south_sound) == places[0]


def test_two_nearby_hospitals_of_one_name_are_both_named_in_the_refusal(south_sound):
    with pytest.raises(Refusal, match=r"St\. Peter.* or .*Centralia") as refusal:
        find_place("Providence", south_sound)

    assert refusal.value.field == "place"


@pytest.mark.parametrize(
    ("typed", "town"),
    [
        ("Spokan", "Spokane, WA"),
        ("Mount Rainier", "Mount Rainier, MD"),
    ],
)
def test_a_faraway_town_is_offered_but_not_assumed(south_sound, typed, town):
    assert find_places(typed, south_sound)[0].name == town
    with pytest.raises(Refusal, match="Did you mean"):
        find_place(typed, south_sound)
    assert find_place(town, south_sound).name == town


@pytest.mark.parametrize(
    "typed", ["", "?!", "5 101", "00000", "999.1, 999.2", "Xyzzy, WA", "https://maps.example/a1"]
)
def test_text_that_names_no_place_is_refused(south_sound, typed):
    assert find_places(typed, south_sound) == []
    with pytest.raises(Refusal, match="not understood"):
        find_place(typed, south_sound)


@settings(deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.text() | st.text("0123456789.,-° NW'"))
def test_any_text_gives_only_places_on_the_earth(south_sound, typed):
    for place in find_places(typed, south_sound):
        assert abs(place.position.latitude) <= 90
        assert abs(place.position.longitude) <= 180


def test_a_pasted_wall_of_digits_is_no_place(south_sound):
    assert find_places("9" * 400 + ".5, 1.5", south_sound) == []


@pytest.mark.parametrize(
    ("town", "really"),
    [
        ("San Ysidro, CA", Position(32.55, -117.04)),
        ("92143", Position(32.55, -117.04)),  # Its post office boxes.
    ],
)
def test_a_stray_post_office_box_does_not_move_a_town(south_sound, town, really):
    assert find_place(town, south_sound).position.miles_to(really) < 3


@pytest.mark.parametrize(
    ("typed", "label"),
    [
        ("Aurora Bridge, Seattle", "Aurora Bridge, Seattle, WA (rough)"),
        ("I-5 near DuPont", "I-5 near Dupont, WA (rough)"),
        ("12345 Center Dr 98327", "12345 Center Dr Dupont, WA 98327 (rough)"),
        ("Aurora Bridge (47.64650, -122.34730)", "Aurora Bridge"),
    ],
)
def test_words_that_are_not_understood_are_kept(south_sound, typed, label):
    assert find_place(typed, south_sound).label == label


def test_a_town_is_rough_and_a_landmark_is_not(south_sound):
    assert find_place("Tacoma", south_sound).is_rough
    assert not find_place("nisqually bridge", south_sound).is_rough


@pytest.mark.parametrize("typed", ["Springfield", "Providence", "The mill near Aurora"])
def test_each_choice_that_is_offered_can_be_given_back(south_sound, typed):
    offered = find_places(typed, south_sound)

    assert [find_place(each.spelled_out, south_sound).position for each in offered] == [
        each.position for each in offered
    ]


@pytest.mark.parametrize(("typed", "town"), [("Aurora", "Aurora, OR"), ("Yakima", "Yakima, WA")])
def test_a_scene_outside_the_region_must_be_spelled_out(south_sound, typed, town):
    with pytest.raises(Refusal, match=f'not a place in South Sound. Did you mean "{town}"'):
        find_scene(typed, south_sound)

    assert find_scene(town, south_sound).name == town
    assert find_scene("Lacey", south_sound).name == "Lacey, WA"
