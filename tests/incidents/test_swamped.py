"""A hospital that walk-ins have swamped, until a vehicle comes for them."""

import pytest

from apps.incidents.models import Incident
from apps.incidents.queries.concerns import concerns_of
from apps.incidents.queries.sheet import Sheet
from apps.regions.models import Hospital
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


def test_control_is_alarmed_by_a_swamped_hospital_with_reds_that_it_cannot_treat(swamped, control):
    assert heard(control, "St. Clare is over its tally by 3 red.")[0]["alarm"]
    assert heard(control, "St. Clare is not a trauma center, and holds 5 red.")[0]["alarm"]


def test_a_hospital_with_no_vehicle_asks_control(crash, swamped, control, st_clare):
    st_clare.post(f"{crash}move-requests/", patients=swamped[:2])
    assert heard(control, "St. Clare asks to move on 2 red.")[0]["alarm"]

    transfer(control, crash, swamped[:1])

    assert [each["to_move"] for each in control.all(f"{crash}patients/")][:3] == [
        False,
        True,
        False,
    ]


def test_a_request_to_move_outlasts_a_canceled_transfer_and_the_scenes_end(
    crash, swamped, control, st_clare, scene
):
    st_clare.post(f"{crash}move-requests/", patients=swamped[:1])
    move(control, transfer(control, crash, swamped[:1]), "cancel")

    scene.post(f"{crash}end/")

    [told] = heard(control, "Reopen the incident to move them.")
    assert told["alarm"]
    assert "St. Clare asks to move on 1 red." in told["text"]
    assert "St. Clare is not a trauma center, and holds" in told["text"]


def test_asking_to_move_some_does_not_lower_the_count_that_is_held(crash, st_clare):
    st_clare.post(f"{crash}walk-ins/", red=5)
    ids = [each["id"] for each in st_clare.all(f"{crash}patients/")]

    st_clare.post(f"{crash}move-requests/", patients=ids[:2])

    said = " ".join(each.text for each in concerns_of(Sheet(Incident.objects.get())))
    assert "asks to move on 2 red" in said
    assert "holds 5 red" in said


def test_a_swamped_hospital_that_says_zero_is_as_swamped_as_it_was(crash, control, madigan):
    for hospital in Hospital.objects.exclude(pk="madigan").values_list("pk", flat=True):
        control.tally(crash, 0, hospital=hospital)
    madigan.tally(crash, 8)
    ids = walked_in(crash, madigan, red=17)

    def swamped():
        found = concerns_of(Sheet(Incident.objects.get()))
        return [each.text for each in found if "Madigan is over" in each.text]

    for _ in range(2):
        madigan.tally(crash, 0)
        assert swamped() == ["Madigan is over its tally by 9 red."]
    assert control.send(crash, "red")["destination"] != "madigan"
    load = control.post(f"{crash}transfers/", unit="T1", patients=ids[:4])
    assert swamped() == ["Madigan is over its tally by 5 red."]
    move(control, load, "cancel")
    assert swamped() == ["Madigan is over its tally by 9 red."]
    madigan.tally(crash, 1)
    assert swamped() == []


def test_a_hospital_that_asked_to_move_patients_hears_that_the_end_stops_that(
    crash, control, st_clare, madigan
):
    st_clare.post(f"{crash}move-requests/", patients=walked_in(crash, st_clare, red=2))

    control.post(f"{crash}end/")

    assert ringing(st_clare, "No vehicle will be sent")
    assert not heard(madigan, "No vehicle will be sent")
    control.post(f"{crash}reopen/")
    assert not ringing(st_clare, "No vehicle will be sent")


def test_a_red_who_walked_in_where_the_ct_is_down_rings_and_is_not_left_unsaid(
    crash, control, madigan
):
    walked_in(crash, madigan, red=1)

    madigan.post("hospitals/madigan/status/", lost=["ct"], reason="Tube")

    assert ringing(control, "Madigan has no CT, and holds 1 red.")
    control.post(f"{crash}end/")
    assert ringing(madigan, "No vehicle will be sent")


def test_the_end_names_a_hospital_that_is_swamped_with_yellows(crash, control, madigan):
    madigan.post(f"{crash}walk-ins/", yellow=20)

    control.post(f"{crash}end/")

    assert heard(control, "Madigan is over its tally by 15 yellow. Reopen the incident")


def test_greens_spare_the_centers_while_reds_wait_to_be_moved_on(control, st_clare):
    crash = control.activate(estimate={"green": 2})
    control.tally(crash, 5, hospital="madigan")
    assert control.send(crash, "green")["destination"] == "madigan"

    st_clare.post(f"{crash}walk-ins/", red=8)

    assert control.send(crash, "green", requested="madigan")["destination"] != "madigan"


@pytest.mark.parametrize(("color", "widens"), [("red", True), ("yellow", True), ("green", False)])
def test_the_poll_widens_for_the_urgent_who_must_be_moved_on(control, st_clare, color, widens):
    fire = control.activate(kind="medical", estimate={"green": 1})
    before = len(control.sheet(fire))

    st_clare.post(f"{fire}walk-ins/", **{color: 50})

    assert (len(control.sheet(fire)) > before) is widens


@pytest.mark.parametrize(
    ("detail", "said"),
    [({"weak_pulse": True}, "With a weak pulse: 1."), ({"age": 5}, "Children: 1.")],
)
def test_a_red_who_waits_at_no_center_rings_again_if_in_shock_or_a_child(
    crash, control, st_clare, detail, said
):
    first, *_ = walked_in(crash, st_clare, red=10)
    control.acknowledge_all()

    st_clare.post(f"patients/{first}/", **detail)

    [alarm] = ringing(control, "St. Clare is not a trauma center, and holds 10 red.")
    assert alarm.endswith(said)


def test_a_poll_says_that_more_are_on_record_than_were_estimated(crash, control, madigan, st_clare):
    st_clare.post(f"{crash}walk-ins/", green=33)
    madigan.post(f"{crash}walk-ins/", green=1)
    madigan.post(f"patients/{madigan.all(f'{crash}patients/')[0]['id']}/withdraw/")

    control.post(f"{crash}polls/")

    assert ringing(madigan, "On record so far: 33.")


def test_a_red_who_is_the_last_in_at_no_center_is_not_left_unsaid(crash, control, st_clare):
    load = send_to(control, crash, "st-clare", "red")
    control.post(f"{crash}end/")

    move(st_clare, load, "arrive")

    assert ringing(control, "St. Clare is not a trauma center, and holds 1 red. Reopen")
    assert len(ringing(st_clare, "No vehicle will be sent")) == 1


def test_a_hazard_that_a_hospital_has_not_heard_of_outlasts_the_last_load(crash, control, madigan):
    load = send_to(control, crash, "madigan", "yellow")
    control.post(f"{crash}details/", contaminated=True)
    control.post(f"{crash}end/")

    move(control, load, "arrive")

    assert ringing(madigan, "may be CONTAMINATED")


def test_an_adult_red_in_a_childrens_center_rings_and_is_not_told_to_stay(crash, control, region):
    childrens = Caller(region, "receiver", "mary-bridge")
    control.post(f"{crash}walk-ins/", hospital="mary-bridge", red=2)
    adult, child = [each["id"] for each in childrens.all(f"{crash}patients/")]
    childrens.post(f"patients/{child}/", age=16)
    assert not ringing(control, "takes only children")

    childrens.post(f"patients/{adult}/", age=34)

    assert ringing(control, "Mary Bridge takes only children, and holds adults: 1 red.")
    load = transfer(control, crash, [adult], destination="good-sam", reason="A Level III")
    assert not warned(load, "step down")


def test_yellows_who_walk_into_no_emergency_department_ring(crash, control):
    add("eye institute", 47.083, -122.676)

    control.post(f"{crash}walk-ins/", hospital="eye institute", yellow=3, green=4)

    assert ringing(control, "may have no emergency department, and holds 3 yellow.")
    control.tally(crash, 0, hospital="eye institute")
    assert not ringing(control, "and holds 3 yellow.")
