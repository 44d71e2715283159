"""What control is rung about when a red is not bound for the nearest trauma center."""

import pytest

from apps.notifications.models import Notification
from apps.regions.models import Hospital
from tests.boards.conftest import Person
from tests.cast import Caller
from tests.incidents.stories import (
    add,
    heard,
    move,
    ringing,
    send_to,
    transfer,
    walked_in,
    warned,
)


def test_control_is_rung_when_a_center_has_room_again_for_reds_sent_elsewhere(crash, control):
    Hospital.objects.exclude(pk__in=["madigan", "st-clare"]).update(receives=False)
    control.tally(crash, 0, hospital="madigan")
    control.tally(crash, 5, hospital="st-clare")
    assert control.send(crash, "red", unit="Medic 1")["destination"] == "st-clare"

    control.tally(crash, 1, hospital="madigan")

    text = "Madigan has room for 1 red. Not bound for a trauma center, the latest first: Medic 1."
    ringing = Notification.objects.open().filter(text=text, alarm=True)
    assert ringing.count() == 1
    assert control.send(crash, "red")["destination"] == "madigan"
    assert not ringing.exists()


@pytest.mark.parametrize("by_control", [False, True])
def test_control_is_rung_when_the_scene_is_sent_far_past_a_full_center(control, scene, by_control):
    Hospital.objects.update(receives=False)
    add("full", 47.1, -122.676, trauma_level=1)
    add("town", 47.35, -122.676)
    add("far", 47.58, -122.676, trauma_level=1)
    crash = control.activate(total=10)
    control.tally(crash, 0, hospital="full")

    load = (control if by_control else scene).send(crash, "red", unit="Medic 1")

    assert load["destination"] == "far"
    alarms = ringing(
        control, "Medic 1 with 1 red is bound for Far, 57 min from the scene, past Full"
    )
    assert len(alarms) == (not by_control)


def test_no_alarm_points_a_red_from_a_failed_center_to_no_center(region, control):
    Hospital.objects.update(receives=False)
    add("center", 47.2, -122.676, trauma_level=1)
    add("town", 47.21, -122.676)
    crash, nurse = control.activate(total=10), Person(region, "control", "st-peter")
    assert control.send(crash, "red")["destination"] == "center"

    for what in ("ct", "trauma"):
        nurse.does(crash, "close?hospital=center", what=what, reason="Flood")

    assert "Center has no CT." in nurse.reads(crash)
    assert "Town may have room" not in nurse.reads(crash)


@pytest.mark.parametrize(("age", "rings"), [(3, True), (30, False)])
def test_a_center_past_the_limit_rings_if_the_score_would_go_there(control, age, rings):
    Hospital.objects.update(receives=False)
    add("town", 47.2, -122.676)
    add("city", 47.62, -122.676, trauma_level=1, pediatric=True)
    crash = control.activate(total=0)
    control.tally(crash, 2, hospital="town")
    control.tally(crash, 2, hospital="city")
    control.post(f"{crash}tallies/", hospital="city", closed=True, reason="A slip")
    assert control.send(crash, {"triage": "red", "age": age})["destination"] == "town"
    town, city = (control.sheet(crash)[it]["minutes"]["ground"] for it in ("town", "city"))
    assert 35 < city - town < 45

    control.tally(crash, 2, hospital="city")

    assert bool(heard(control, "City has room for 2 red. Not bound for a trauma center")) == rings


def test_that_a_center_has_room_again_still_rings_after_the_end(crash, control):
    Hospital.objects.exclude(pk__in=["madigan", "st-clare"]).update(receives=False)
    control.tally(crash, 0, hospital="madigan")
    control.send(crash, "red")
    control.tally(crash, 2, hospital="madigan")

    control.post(f"{crash}end/")

    assert ringing(control, "Not bound for a trauma center")


@pytest.mark.parametrize("kind", ["trauma", "medical"])
@pytest.mark.parametrize(("latitude", "rings"), [(47.55, True), (47.2, False)])
def test_control_is_rung_when_a_much_nearer_hospital_has_room_again(control, kind, latitude, rings):
    Hospital.objects.update(receives=False)
    add("town", 47.1, -122.676)
    add("next", latitude, -122.676)
    crash = control.activate(total=10, kind=kind)
    control.post(f"{crash}tallies/", hospital="town", closed=True, reason="No power")
    assert control.send(crash, "red", unit="Medic 1")["destination"] == "next"

    control.tally(crash, 2, hospital="town")

    text = "Town has room for 2 red. Bound for a much farther hospital, the latest first: Medic 1."
    assert bool(ringing(control, text)) == rings


def test_control_is_rung_when_a_closure_runs_out_by_itself(crash, control, madigan, clock):
    madigan.post(f"{crash}tallies/", closed=True, reason="Fire", until="2026-12-18T07:35-08:00")

    clock.advance(minutes=3)

    assert ringing(control, "Its closure has run out. Check that Madigan is open again.")


def test_a_center_with_no_ct_is_not_offered_without_saying_so(region, crash, control):
    nurse = Person(region, "control", "st-peter")
    Hospital.objects.exclude(pk__in=["madigan", "st-joseph"]).update(receives=False)
    control.post(f"{crash}outages/", hospital="madigan", lost="ct", reason="Broken")
    for each in ("madigan", "st-joseph"):
        control.tally(crash, 0, hospital=each)
    assert control.send(crash, "red")["destination"] == "st-joseph"

    control.tally(crash, 1, hospital="madigan")

    assert "Madigan, which has no CT, has room for 1 red." in nurse.reads(crash)


def test_a_head_injury_is_not_drawn_to_a_center_with_no_ct_by_its_neuro_care(crash, control):
    Hospital.objects.exclude(pk__in=["madigan", "st-peter"]).update(receives=False)
    control.post(f"{crash}outages/", hospital="madigan", lost="ct", reason="Broken")

    load = control.send(crash, {"triage": "red", "needs": ["neuro"]})

    assert load["destination"] == "st-peter"


def test_control_is_rung_when_a_flight_that_has_left_turns_out_a_long_drive(crash, control, scene):
    load = scene.send(crash, "red", mode="air", requested="harborview")
    move(scene, load, "depart")

    driven = move(scene, load, "correct", mode="als")

    minutes = f"is now {driven['eta_minutes']} min away, not {load['eta_minutes']}"
    assert ringing(control, f"{minutes}. Better: Madigan")


def test_a_diversion_does_not_call_the_next_best_hospital_the_advice(crash, control):
    load = move(control, control.send(crash, "red"), "divert", destination="capital", reason="Why")

    assert not warned(load, "The advice was")


def test_a_red_bound_for_no_center_is_told_of_the_one_that_is_barely_full(control):
    Hospital.objects.update(receives=False)
    add("swamped", 47.09, -122.676, trauma_level=1)
    add("full", 47.11, -122.676, trauma_level=1)
    add("town", 47.2, -122.676)
    crash = control.activate(total=20)
    control.post(f"{crash}walk-ins/", hospital="swamped", red=12)
    control.tally(crash, 0, hospital="full")

    assert warned(control.send(crash, "red"), "The least crowded, Full (Level I), is")


def test_a_childrens_center_is_asked_for_more_too(region, control):
    crash = control.activate(estimate={"red": 9})
    control.tally(crash, 1, hospital="mary-bridge")

    send_to(control, crash, "mary-bridge", {"triage": "red", "age": 5})

    assert ringing(Caller(region, "receiver", "mary-bridge"), "places are all taken")


def test_a_closure_by_mistake_does_not_answer_a_request_for_more(control, madigan):
    crash = control.activate(estimate={"red": 9})
    madigan.tally(crash, 1)
    send_to(control, crash, "madigan", "red")

    madigan.post("hospitals/madigan/status/", status="closed", reason="A slip")
    assert not ringing(madigan, "places are all taken")
    madigan.post("hospitals/madigan/status/", status="open")

    assert ringing(madigan, "places are all taken")


@pytest.mark.parametrize("weak_pulse", [True, False])
def test_a_transfer_in_shock_rings_for_a_shorter_way_past_a_center(region, control, weak_pulse):
    Hospital.objects.update(receives=False)
    add("full", 47.1, -122.676, trauma_level=1)
    add("town", 47.11, -122.676)
    add("far", 47.42, -122.676, trauma_level=3)
    crash, town = control.activate(total=10), Caller(region, "receiver", "town")
    control.tally(crash, 0, hospital="full")
    [red] = walked_in(crash, town, red=1)
    town.post(f"patients/{red}/", weak_pulse=weak_pulse)

    assert transfer(town, crash, [red])["destination"] == "far"

    assert len(ringing(control, "min from its start, past Full")) == weak_pulse
