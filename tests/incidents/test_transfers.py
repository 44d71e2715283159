"""Moving patients on from a hospital that walk-ins have swamped."""

import pytest

from apps.incidents.models import Raised
from apps.notifications.models import Notification
from apps.regions.models import Hospital
from tests.boards.conftest import Person
from tests.cast import Caller, counts
from tests.incidents.stories import (
    add,
    heard,
    move,
    red_left,
    refusal,
    ringing,
    texts,
    transfer,
    walked_in,
    warned,
)


def test_the_hospital_that_a_transfer_leaves_is_rung_while_its_destination_is_closed(
    crash, swamped, st_clare, madigan
):
    transfer(st_clare, crash, swamped[:1])

    madigan.post(f"{crash}tallies/", closed=True, reason="Fire")
    assert ringing(st_clare, "which is closed")

    madigan.tally(crash, 3)
    assert not ringing(st_clare, "which is closed")


@pytest.mark.parametrize("has_answered", [False, True])
@pytest.mark.parametrize("is_moved_first", [False, True])
def test_a_tally_that_is_taken_back_opens_no_place_that_a_transfer_left(
    crash, control, st_clare, has_answered, is_moved_first
):
    if has_answered:
        st_clare.tally(crash, 2)
    st_clare.post(f"{crash}walk-ins/", red=2)
    ids = [each["id"] for each in st_clare.all(f"{crash}patients/")]
    steps = [
        lambda: control.post(f"{crash}tallies/", hospital="st-clare", **counts(5, 10, 20)),
        lambda: transfer(st_clare, crash, ids),
    ]
    for step in reversed(steps) if is_moved_first else steps:
        step()

    control.post(f"{crash}tallies/", hospital="st-clare", withdrawn=True)

    assert red_left(control, crash, "st-clare") == 0


@pytest.mark.parametrize("has_answered", [False, True])
def test_a_transfer_canceled_after_a_tally_is_taken_back_leaves_the_places_as_they_were(
    crash, control, st_clare, has_answered
):
    if has_answered:
        st_clare.tally(crash, 3)
    ids = walked_in(crash, st_clare, red=2)
    before = red_left(control, crash, "st-clare")
    control.tally(crash, 5, hospital="st-clare")
    load = transfer(st_clare, crash, ids)
    control.post(f"{crash}tallies/", hospital="st-clare", withdrawn=True)

    move(control, load, "cancel")

    assert red_left(control, crash, "st-clare") == before


def test_a_vehicle_with_a_transfer_is_doubted_for_another_load(crash, swamped, control, st_clare):
    transfer(st_clare, crash, swamped[:1])

    again = transfer(st_clare, crash, swamped[1:2])
    from_scene = control.send(crash, "green", unit="medic9")

    assert again["warnings"][0] == "Medic 9 has an earlier load that has not departed."
    assert heard(control, "Medic 9 has an earlier load")[0]["alarm"]
    assert "has an earlier load" in from_scene["warnings"][0]


def test_a_transfer_goes_by_the_same_rules_from_the_hospitals_own_position(
    crash, swamped, control, st_clare, madigan, scene
):
    waiting = control.get(f"{crash}sheet/")["waiting"]

    load = transfer(st_clare, crash, swamped[:1])

    assert (load["origin"], load["destination"], load["eta_minutes"]) == ("st-clare", "madigan", 11)
    assert [(p["id"], p["number"], p["hospital"]) for p in load["patients"]] == [
        (swamped[0], 1, "madigan")
    ]
    assert texts(madigan, "inbound")[0].startswith("Medic 9 is bringing 1 red from St. Clare")
    assert heard(control, "Transfer of 1 red from St. Clare")
    assert (red_left(control, crash, "st-clare"), red_left(control, crash)) == (-2, 3)
    assert control.get(f"{crash}sheet/")["waiting"] == waiting
    assert control.sheet(crash)["madigan"]["minutes"]["ground"] == 16
    assert scene.all(f"{crash}loads/") == []
    assert move(st_clare, load, "depart")["status"] == "departed"
    assert move(madigan, load, "arrive")["status"] == "arrived"
    assert len(control.all(f"{crash}patients/")) == 5


def test_moving_them_all_opens_no_place_and_canceling_puts_them_back(crash, swamped, control):
    before = control.sheet(crash)["st-clare"]
    load = transfer(control, crash, swamped[:4])
    assert red_left(control, crash, "st-clare") == 0

    assert move(control, load, "cancel")["counts"] == counts(4)
    assert control.sheet(crash)["st-clare"] == before

    move(control, load, "undo")
    assert (red_left(control, crash, "st-clare"), red_left(control, crash)) == (0, 0)


def test_a_patient_who_came_by_ambulance_stays_on_that_loads_story(crash, control, madigan):
    first = move(madigan, control.send(crash, "yellow"), "arrive")
    [patient] = first["patients"]

    second = transfer(madigan, crash, [patient["id"]], requested="tacoma")

    assert (first["origin"], second["destination"]) == (None, "tacoma")
    assert control.get(f"loads/{first['id']}/")["counts"] == counts(yellow=1)
    assert refusal(control, f"loads/{first['id']}/undo/")[0] == 409


def test_a_transfer_is_refused_by_name(crash, swamped, control, madigan, region):
    on_the_road = control.send(crash, "red")["patients"][0]["id"]
    madigan.post(f"{crash}walk-ins/", green=1)
    at_madigan = madigan.all(f"{crash}patients/")[-1]["id"]

    def cause(caller, patients, **body):
        [said] = refusal(caller, f"{crash}transfers/", unit="M", patients=patients, **body)[
            1
        ].values()
        return str(said)

    assert "not in a hospital's care" in cause(control, [on_the_road])
    assert "one hospital" in cause(control, [at_madigan, swamped[0]])
    assert "yours to move" in cause(madigan, swamped[:1])
    assert "needs a reason" in cause(control, swamped[:1], destination="tacoma")
    assert "already" in cause(control, swamped[:1], destination="st-clare", reason="Slip")
    assert "Only control" in cause(
        Caller(region, "receiver", "st-clare"), swamped, destination="tacoma"
    )


def test_a_red_is_moved_to_a_full_center_rather_than_to_another_lesser_hospital(
    crash, swamped, control
):
    for center in Hospital.objects.filter(trauma_level__lte=3):
        control.tally(crash, 0, hospital=center.pk)

    load = transfer(control, crash, swamped[:1])

    assert (load["destination"], load["over_tally"]) == ("madigan", True)


def test_the_scenes_roads_say_nothing_of_a_transfer_and_it_is_not_diverted_home(
    crash, swamped, control, st_clare
):
    control.post(f"{crash}travel-times/", hospital="madigan", no_road=True)

    load = transfer(st_clare, crash, swamped[:1])

    assert not Raised.objects.filter(key__startswith="BARRED")
    back = {"reason": "Arrest", "destination": "st-clare"}
    assert list(refusal(st_clare, f"loads/{load['id']}/divert/", **back)[1]) == ["destination"]


@pytest.mark.parametrize(("level", "rings"), [(1, True), (3, False)])
def test_a_red_bound_far_away_rings_when_as_good_a_center_nearby_has_room(control, level, rings):
    Hospital.objects.exclude(pk="st-clare").update(receives=False)
    add("near", 47.16, -122.48, trauma_level=level)
    add("far", 46.5, -122.9, trauma_level=2)
    crash = control.activate()
    control.tally(crash, 0, hospital="near")
    control.post(f"{crash}walk-ins/", hospital="near", red=30)
    control.post(f"{crash}walk-ins/", hospital="st-clare", red=1)
    load = transfer(control, crash, [control.all(f"{crash}patients/")[-1]["id"]])
    assert load["destination"] == "far"

    control.tally(crash, 3, hospital="near")

    text = "Bound for a much farther or lesser trauma center, the latest first: Medic 9."
    assert [each["alarm"] for each in heard(control, text)] == [True] * rings


def test_a_hospital_splits_the_bus_that_leaves_it(crash, control, st_clare, scene):
    st_clare.tally(crash, 0, 0, 5)
    ids = walked_in(crash, st_clare, green=30)
    before = control.sheet(crash)["st-clare"]
    bus = st_clare.post(f"{crash}transfers/", unit="Bus 1", mode="bus", patients=ids)
    left = control.sheet(crash)["st-clare"]
    assert warned(bus, "Split it: 10 green to")
    assert refusal(scene, f"loads/{bus['id']}/split/")[0] in {403, 404}

    stops = move(st_clare, bus, "split")["results"]

    sheet = control.sheet(crash)
    assert [(stop["origin"], stop["counts"]["green"]) for stop in stops] == [("st-clare", 10)] * 3
    assert sorted(each["id"] for stop in stops for each in stop["patients"]) == ids
    assert [sheet[stop["destination"]]["remaining"]["green"] for stop in stops] == [0, 0, 0]
    assert sheet["st-clare"] == left
    assert stops[0]["eta_minutes"] < stops[1]["eta_minutes"] < stops[2]["eta_minutes"]
    assert heard(control, "on Bus 1, stop 3")

    move(st_clare, stops[0], "depart")
    assert control.get(f"loads/{stops[2]['id']}/")["status"] == "departed"
    for stop in stops:
        move(control, stop, "cancel")
    assert control.sheet(crash)["st-clare"] == before


def test_a_transfer_canceled_after_the_end_rings_for_those_it_strands(crash, control, st_clare):
    st_clare.post(f"{crash}walk-ins/", red=1)
    [patient] = st_clare.all(f"{crash}patients/")
    load = control.post(f"{crash}transfers/", unit="T1", patients=[patient["id"]])
    control.post(f"{crash}end/")

    move(st_clare, load, "cancel")

    assert ringing(control, "stay at St. Clare. Reopen the incident")
    assert ringing(st_clare, "No vehicle will be sent")


def test_a_transfer_that_goes_without_one_is_as_if_entered_so(crash, control, st_clare, madigan):
    first, *others = walked_in(crash, st_clare, red=1, green=2)
    said = {"unit": "T1", "destination": "madigan", "reason": "Mine"}
    right = control.post(f"{crash}transfers/", patients=others, **said)
    wanted = {pk: row["remaining"] for pk, row in control.sheet(crash).items()}
    move(control, right, "cancel")
    load = control.post(f"{crash}transfers/", patients=[first, *others], **said)

    load = move(st_clare, load, "correct", without=[first])

    assert [each["id"] for each in load["patients"]] == others
    assert {pk: row["remaining"] for pk, row in control.sheet(crash).items()} == wanted
    assert control.get(f"patients/{first}/")["hospital"] == "st-clare"
    assert "Correction: not T1 with 1 red, 2 green." in madigan.inbox("inbound")[-1]["text"]
    assert refusal(control, f"loads/{load['id']}/correct/", without=[first])[0] == 409
    assert refusal(control, f"loads/{load['id']}/correct/", without=others)[0] == 400


@pytest.mark.parametrize("death", [{"disposition": "died"}, {"triage": "black"}])
def test_a_patient_who_dies_while_the_transfer_waits_rings_until_taken_off(
    crash, control, st_clare, death
):
    first, second = walked_in(crash, st_clare, red=2)
    load = control.post(f"{crash}transfers/", unit="T1", patients=[first, second])
    ringing = Notification.objects.open().filter(alarm=True, text__contains="will not be going")

    st_clare.post(f"patients/{first}/", **death)

    assert ringing.get().inbox_id == "control:st-peter"
    move(control, load, "correct", without=[first])
    assert not ringing.exists()


def test_a_transfer_whose_only_patient_is_tagged_black_rings_until_canceled(
    crash, control, st_clare
):
    [only] = walked_in(crash, st_clare, red=1)
    load = control.post(f"{crash}transfers/", unit="T1", patients=[only])

    st_clare.post(f"patients/{only}/", triage="black")

    assert ringing(control, "1 of its patients will not be going")
    move(control, load, "cancel")
    assert not ringing(control, "will not be going")


def test_a_green_who_turns_red_on_a_waiting_bus_rings_until_taken_off(crash, control, st_clare):
    first, *others = walked_in(crash, st_clare, green=8)
    bus = control.post(f"{crash}transfers/", unit="Bus 1", mode="bus", patients=[first, *others])
    ringing = Notification.objects.open().filter(alarm=True, text__contains="is a bus, with 1 red")
    assert (
        st_clare.inbox()[-1]["text"]
        .splitlines()[0]
        .endswith("Patients 1, 2, 3, 4, 5, 6 and 2 more.")
    )

    st_clare.post(f"patients/{first}/", triage="red")

    assert {each.inbox_id for each in ringing.all()} == {"control:st-peter", "receiver:st-clare"}
    stale = Notification.objects.open().filter(text="One green on Bus 1 is now red.")
    assert stale.exists()
    move(control, bus, "correct", without=[first])
    assert not ringing.exists()
    assert not stale.exists()


def test_a_red_is_not_moved_down_to_a_full_center_and_a_step_down_is_said(crash, control, madigan):
    Hospital.objects.exclude(pk__in=["madigan", "st-peter", "harborview"]).update(receives=False)
    for hospital in ("st-peter", "harborview"):
        control.tally(crash, 0, hospital=hospital)
    first, second = walked_in(crash, madigan, red=2)
    assert (
        control.post(f"{crash}transfers/", unit="T1", patients=[first])["destination"]
        == "harborview"
    )

    control.tally(crash, 3, hospital="st-peter")

    load = control.post(f"{crash}transfers/", unit="T2", patients=[second])
    assert load["destination"] == "st-peter"
    assert warned(load, "a step down from Level II.")


def test_reds_who_leave_a_center_for_a_far_one_like_it_are_warned_of(crash, control, madigan):
    add("far", 48.0, -122.2, trauma_level=2)
    ids = walked_in(crash, madigan, red=2)
    choose = {"reason": "It has room"}

    far = control.post(
        f"{crash}transfers/", unit="T1", patients=ids[:1], destination="far", **choose
    )
    near = control.post(
        f"{crash}transfers/", unit="T2", patients=ids[1:], destination="tacoma", **choose
    )

    assert warned(far, "a long way to another Level II")
    assert not warned(near, "better where they are")


@pytest.mark.parametrize("has_departed", [False, True])
def test_a_transfer_that_arrives_without_leaving_rings_where_its_reds_may_still_lie(
    crash, control, st_clare, has_departed
):
    load = transfer(st_clare, crash, walked_in(crash, st_clare, red=1))
    if has_departed:
        move(st_clare, load, "depart")

    move(control, load, "arrive")

    assert bool(ringing(st_clare, "If it is still with you")) is not has_departed
    move(control, load, "undo")
    assert not ringing(st_clare, "If it is still with you")


def test_a_center_is_rung_when_one_whom_it_is_sending_to_no_center_turns_red(
    region, crash, control, madigan
):
    [patient] = walked_in(crash, madigan, green=1)
    load = transfer(madigan, crash, [patient], requested="st-clare")

    madigan.post(f"patients/{patient}/", triage="red")

    assert ringing(madigan, "with 1 red is bound for St. Clare, which is not a trauma center.")
    nurse = Person(region, "receiver", "madigan")
    assert "Hold the vehicle" in nurse.reads(crash)
    assert "A step down from" in nurse.reads(f"{crash}do/divert/?load={load['id']}")
