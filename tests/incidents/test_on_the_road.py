"""A load that has left is no longer where its minutes were counted from."""

import pytest

from apps.regions.models import Hospital
from tests.boards.conftest import Inputs, Person, words_of
from tests.incidents.stories import add, heard, move, ringing, send_to


@pytest.fixture
def nurse(region):
    return Person(region, "control", "st-peter")


@pytest.fixture
def far_along(control, clock):
    """A red who is five minutes from North, with South behind the scene and Beyond ahead."""
    Hospital.objects.update(receives=False)
    add("north", 47.6, -122.676, trauma_level=2)
    add("beyond", 47.7, -122.676, trauma_level=2)
    add("south", 46.98, -122.676, trauma_level=2)
    crash = control.activate(total=0)
    for each in ("north", "beyond", "south"):
        control.tally(crash, 1, hospital=each)
    load = send_to(control, crash, "north", "red")
    move(control, load, "depart")
    clock.advance(minutes=load["eta_minutes"] - 5)
    return crash, load


def test_it_is_diverted_to_the_hospital_ahead_and_not_the_one_near_the_scene(control, far_along):
    crash, load = far_along

    control.post(f"{crash}tallies/", hospital="north", closed=True, reason="Fire")
    moved = move(control, load, "divert", reason="Closed.")

    assert moved["destination"] == "beyond"
    assert moved["eta_minutes"] < control.sheet(crash)["beyond"]["minutes"]["ground"] / 2
    assert heard(control, f"Better: Beyond, {moved['eta_minutes']} min (over water).")


def test_a_wrong_diversion_that_is_put_right_is_due_about_when_it_was(control, far_along, clock):
    _, load = far_along

    back = move(control, load, "divert", destination="south", reason="A slip.")
    right = move(control, load, "divert", destination="north", reason="Put right.")
    control.post(f"loads/{load['id']}/correct/", unit="Medic 77")

    assert back["eta_minutes"] > load["eta_minutes"]
    assert 5 <= right["eta_minutes"] <= 12
    assert control.get(f"loads/{load['id']}/")["eta_minutes"] == right["eta_minutes"]


def test_a_departure_that_is_undone_puts_it_back_at_the_scene(control, far_along):
    crash, load = far_along
    move(control, load, "divert", destination="south", reason="Nearer.")

    move(control, load, "undo")

    direct = control.sheet(crash)["south"]["minutes"]["ground"]
    assert control.get(f"loads/{load['id']}/")["eta_minutes"] == direct


def test_nobody_is_steered_from_a_centers_door_for_room_at_a_lesser_one(control, far_along, nurse):
    crash, load = far_along
    Hospital.objects.filter(pk="beyond").update(trauma_level=None)

    control.post(f"{crash}walk-ins/", hospital="north", red=1)

    assert heard(control, "is over tally by 1 red. No other hospital would be better.")
    form = nurse.client.get(f"/{crash}do/divert/?load={load['id']}")
    assert "due in 5 min" in words_of(form)
    assert "destination" not in Inputs(form).values
    answer = nurse.tries(crash, f"divert?load={load['id']}", reason="Over tally.")
    assert "Choose where, or go back" in words_of(answer)


def test_a_red_who_was_turned_to_no_center_rings_when_one_near_it_has_room(control, far_along):
    crash, load = far_along
    add("clinic", 47.58, -122.676)
    control.post(f"{crash}tallies/", hospital="north", closed=True, reason="Fire")
    control.tally(crash, 2, hospital="clinic")
    for each in ("beyond", "south"):
        control.tally(crash, 0, hospital=each)
    assert move(control, load, "divert", reason="Closed.")["destination"] == "clinic"

    control.tally(crash, 2, hospital="beyond")

    assert heard(control, "Beyond has room for 2 red. Not bound for a trauma center")


@pytest.mark.parametrize("color", ["red", "green"])
@pytest.mark.parametrize("whose_word", ["crew", "control"])
def test_a_red_who_will_be_much_sooner_rings_in_place_of_the_old_time(
    crash, control, madigan, color, whose_word
):
    load = send_to(control, crash, "madigan", color)

    if whose_word == "crew":
        move(control, load, "depart", minutes=4)
    else:
        control.post(f"{crash}travel-times/", hospital="madigan", ground=4)

    [alarm] = ringing(madigan, "is bringing")
    assert alarm.startswith("SOONER") == ("in 4 min" in alarm) == (color == "red")


def test_reds_on_the_road_are_advised_away_from_a_center_that_gives_up_trauma(control, nurse):
    Hospital.objects.update(receives=False)
    add("near", 47.1, -122.676, trauma_level=1)
    add("next", 47.3, -122.676, trauma_level=3)
    crash = control.activate(total=10)
    load = control.send(crash, "red", "red")
    move(control, load, "depart")

    control.post(f"{crash}outages/", hospital="near", lost="trauma", reason="All rooms full")

    assert ringing(control, "Better: Next")
    assert "The plan would leave it" not in nurse.reads(f"{crash}do/divert/?load={load['id']}")
