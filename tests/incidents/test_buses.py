"""A bus that no one hospital has room for."""

from itertools import pairwise

import pytest

from apps.regions.models import Hospital
from tests.cast import Caller, counts, make_region
from tests.incidents.stories import add, move, refusal, ringing, texts, transfer, walked_in, warned


def test_one_press_splits_a_bus_and_each_receiver_hears_its_share(control, scene, region):
    crash = control.activate(total=0)
    bus = scene.send(crash, *["green"] * 22, mode="bus", unit="Bus 1")

    shares = move(scene, bus, "split")["results"]

    assert [each["counts"]["green"] for each in shares] == [10, 2, 10]  # Each is the nearest next.
    assert not any(each["over_tally"] for each in shares)
    assert sorted(p["number"] for each in shares for p in each["patients"]) == list(range(1, 23))
    for each in shares:
        told = texts(Caller(region, "receiver", each["destination"]), "inbound")[-1]
        assert f"{each['unit']} is bringing {each['counts']['green']} green" in told
    assert sum(row["sent"]["green"] for row in control.sheet(crash).values()) == 22
    assert control.sheet(crash)[bus["destination"]]["remaining"] == counts(4, 5)


def test_a_split_is_as_advised_with_the_sickest_first_and_each_stop_later(hospitals, clock):
    region = make_region(rules='\n[destinations]\npolicy = "rotation"\n')
    control = Caller(region, "control", "st-peter")
    bus = control.send(control.activate(total=40), *["yellow"] * 7, *["green"] * 28, mode="bus")

    stops = move(control, bus, "split")["results"]

    assert stops[0]["destination"] == bus["destination"]
    assert [each["counts"] for each in stops] == [
        counts(0, 5, 10),
        counts(0, 2, 10),
        counts(0, 0, 8),
    ]
    assert all(b["eta_minutes"] > a["eta_minutes"] + 5 for a, b in pairwise(stops))


def test_a_bus_too_large_for_any_hospital_still_spares_the_major_centers(control, scene):
    crash = control.activate(estimate={"red": 9, "green": 20})
    major = set(Hospital.objects.filter(trauma_level__in=[1, 2]).values_list("pk", flat=True))

    bus = scene.send(crash, *["green"] * 20, mode="bus")
    shares = move(scene, bus, "split")["results"]

    assert [each["counts"]["green"] for each in shares] == [10, 10]
    assert not {each["destination"] for each in [bus, *shares]} & major


@pytest.mark.parametrize(("which", "verb"), [(0, "depart"), (1, "depart"), (0, "arrive")])
def test_the_stops_of_a_split_bus_leave_together(control, clock, which, verb):
    crash = control.activate(total=0)
    other = control.send(crash, "green", mode="bus", unit="Bus 10")
    bus = control.send(crash, *["green"] * 22, mode="bus", unit="Bus 1")
    clock.advance(minutes=1)
    stops = move(control, bus, "split")["results"]

    moved = move(control, stops[which], verb)

    status = {each["id"]: each["status"] for each in control.all(f"{crash}loads/")}
    del status[moved["id"]]
    assert status.pop(other["id"]) == "assigned"
    assert list(status.values()) == ["departed", "departed"]


def test_children_get_off_a_split_bus_first(control):
    aboard = [*["green"] * 14, *[{"triage": "green", "age": 8}] * 8]
    bus = control.send(control.activate(total=0), *aboard, mode="bus")

    first, *_ = move(control, bus, "split")["results"]

    assert [each["age"] for each in first["patients"]].count(8) == 8


@pytest.fixture
def tour(control):
    crash = control.activate(total=0)
    bus = control.send(crash, *["green"] * 22, mode="bus", unit="Bus 1")
    move(control, bus, "split")
    return crash, lambda: sorted(control.all(f"{crash}loads/"), key=lambda each: each["id"])


def test_another_bus_of_the_same_name_stays_behind(control, tour):
    crash, loads = tour
    control.send(crash, "green", mode="bus", unit="Bus 1")

    move(control, loads()[0], "depart")

    assert [each["status"] for each in loads()] == [*["departed"] * 3, "assigned"]


def test_a_departure_is_undone_for_the_whole_bus_unless_it_has_reached_a_stop(control, tour):
    _, loads = tour
    first, second, _ = loads()
    move(control, first, "depart")

    move(control, second, "undo")
    assert [each["status"] for each in loads()] == ["assigned"] * 3

    move(control, first, "arrive")
    status, why = refusal(control, f"loads/{second['id']}/undo/")
    assert (status, "Bus 1 has arrived" in str(why)) == (409, True)


def test_a_stop_is_due_later_when_the_one_before_it_is(control, region, tour):
    _, loads = tour
    before = loads()

    move(control, before[0], "depart", minutes=before[0]["eta_minutes"] + 20)

    assert [each["eta_minutes"] for each in loads()] == [it["eta_minutes"] + 20 for it in before]
    assert "is now due at" in texts(Caller(region, "receiver", before[2]["destination"]))[-1]


def test_a_stop_is_due_sooner_when_those_before_it_are_canceled(control, tour):
    crash, loads = tour
    *earlier, last = loads()

    for each in earlier:
        move(control, each, "cancel")

    direct = control.sheet(crash)[last["destination"]]["minutes"]["ground"]
    assert loads()[-1]["eta_minutes"] == direct < last["eta_minutes"]


def test_a_diverted_stop_still_comes_after_the_one_before_it(control, tour):
    _, loads = tour

    move(control, loads()[1], "divert", destination="harborview", reason="Closer to home.")

    assert all(b["eta_minutes"] > a["eta_minutes"] + 5 for a, b in pairwise(loads()))


def test_a_diverted_stop_is_ranked_by_the_route_and_not_from_the_scene(control, tour):
    crash, loads = tour
    *_, before, last = loads()
    there = Hospital.objects.get(pk=before["destination"])
    add("next-door", there.latitude, there.longitude + 0.01)
    add("at-the-scene", 47.083, -122.676)
    for each in ("next-door", "at-the-scene"):
        control.tally(crash, 0, 0, 20, hospital=each)

    assert move(control, last, "divert", reason="Closed.")["destination"] == "next-door"


def test_a_stop_diverted_to_where_the_bus_stops_anyway_gets_off_there(control, scene, tour):
    _, loads = tour
    first, second, last = loads()

    moved = move(control, last, "divert", destination=first["destination"], reason="Closed.")

    assert moved["eta_minutes"] == first["eta_minutes"]
    assert [each["eta_minutes"] for each in loads()][:2] == [
        first["eta_minutes"],
        second["eta_minutes"],
    ]


@pytest.mark.parametrize("has_left", [False, True])
def test_a_stop_with_a_new_red_comes_first_and_the_crew_is_told(control, scene, tour, has_left):
    crash, loads = tour
    before = loads()
    if has_left:
        move(scene, before[0], "depart")
    patient = f"patients/{before[2]['patients'][0]['id']}/"

    control.post(patient, triage="red")
    moved = move(control, before[2], "divert", destination="harborview", reason="A center.")

    first, second, red = loads()
    assert moved["eta_minutes"] == control.sheet(crash)["harborview"]["minutes"]["ground"]
    assert moved["eta_minutes"] == red["eta_minutes"] < first["eta_minutes"] < second["eta_minutes"]
    told = [each for each in texts(scene) if "in order" in each][-1]
    assert "The stops of Bus 1, in order: 1 red, 9 green to " in told
    assert "Harborview" in told.split(", then")[0]


def test_a_new_red_does_not_turn_a_bus_from_a_center_unawares(control, scene, tour):
    _, loads = tour
    lesser = next(it for it in loads() if it["destination"] == "st-clare")

    control.post(f"patients/{lesser['patients'][0]['id']}/", triage="red")

    [order] = ringing(scene, "in order")
    assert "But St. Clare is not a trauma center. Before the bus turns, ask control" in order
    assert ringing(control, "in order") == [order]


def test_a_stop_that_is_brought_forward_is_told_one_time(control, st_clare, tour):
    _, loads = tour
    lesser = next(it for it in loads() if it["destination"] == "st-clare")

    control.post(f"patients/{lesser['patients'][0]['id']}/", triage="red", weak_pulse=True)

    [alarm] = ringing(st_clare, "is bringing")
    assert alarm.startswith("SOONER")
    assert "weak pulse" in alarm


def test_the_stops_go_back_in_order_when_the_red_was_a_slip(control, scene, tour):
    _, loads = tour
    before = loads()
    patient = f"patients/{before[2]['patients'][0]['id']}/"
    control.post(patient, triage="red")

    control.post(patient, triage="green")

    assert [each["eta_minutes"] for each in loads()] == [each["eta_minutes"] for each in before]
    assert "in order: 10 green to " in [each for each in texts(scene) if "in order" in each][-1]
    assert [each.partition("order: ")[2][:8] for each in ringing(scene, "in order")] == ["10 green"]


def test_no_share_goes_to_a_hospital_that_may_have_no_emergency_department(control):
    Hospital.objects.filter(pk="st-clare").update(name="Vibra Hospital", trauma_level=None)
    Hospital.objects.exclude(pk__in=["st-clare", "st-peter", "madigan"]).update(receives=False)
    crash = control.activate(total=0)
    control.post(f"{crash}polls/", hospitals=["st-clare"])

    bus = control.send(crash, *["green"] * 30, mode="bus")

    stops = move(control, bus, "split")["results"]
    assert "st-clare" not in [each["destination"] for each in stops]


def test_a_split_bus_is_given_no_further_stop_behind_all_its_others(crash, control):
    first, *_ = move(control, control.send(crash, *["green"] * 30, mode="bus"), "split")["results"]
    control.post(f"{crash}walk-ins/", hospital=first["destination"], green=6)

    again = move(control, first, "correct", unit="Bus 2")

    assert again["over_tally"]
    assert not warned(again, "Split it")
    assert control.try_post(f"loads/{first['id']}/split/", {}).status_code == 409


def test_room_at_a_hospital_far_off_does_not_stop_a_split(hospitals):
    control = Caller(make_region(plan="standard-tally"), "control", "st-peter")
    Hospital.objects.exclude(pk__in=["st-clare", "st-peter", "madigan"]).update(receives=False)
    crash = control.activate(total=60)
    for hospital, green in [("madigan", 30), ("st-peter", 9), ("st-clare", 9)]:
        control.tally(crash, 5, 5, green, hospital=hospital)
    control.post(f"{crash}travel-times/", hospital="madigan", ground=85)

    bus = control.send(crash, *["green"] * 18, mode="bus")

    stops = move(control, bus, "split")["results"]
    assert {each["destination"] for each in stops} == {"st-clare", "st-peter"}


def test_a_split_does_not_take_a_transfers_reds_to_no_center(crash, control, madigan):
    for each in Hospital.objects.filter(trauma_level__lte=3).exclude(pk="sacred-heart"):
        control.tally(crash, 0, hospital=each.pk)
    control.tally(crash, 5, hospital="st-clare")
    bus = transfer(madigan, crash, walked_in(crash, madigan, red=2, green=25), mode="bus")

    move(madigan, bus, "split")

    first, *later = sorted(control.all(f"{crash}loads/"), key=lambda each: each["id"])
    assert [each["triage"] for each in first["patients"]].count("red") == 2
    assert Hospital.objects.get(pk=first["destination"]).trauma_level in {1, 2, 3}
    assert later
