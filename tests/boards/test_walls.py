"""What a receiving hospital's wall says, and takes."""

import pytest

from tests.boards.conftest import Person
from tests.cast import counts
from tests.incidents.stories import ringing, send_to


def test_the_region_hears_quietly_and_any_hospital_reports_walk_ins(crash, control, region):
    capital = Person(region, "receiver", "capital")

    assert "In the region: Derailment. You have not been asked" in capital.reads("receiving/")
    assert "data-alarm=" not in capital.client.get("/receiving/").text
    capital.does(crash, "walk-ins?hospital=capital", red=1)
    assert control.sheet(crash)["capital"]["walk_ins"] == counts(1)


def test_a_hospital_that_was_not_asked_reads_of_contamination(crash, control, region):
    capital = Person(region, "receiver", "capital")
    assert "CONTAMINATED" not in capital.reads("receiving/")

    control.post(f"{crash}details/", contaminated=True)

    assert "They may be CONTAMINATED" in capital.reads("receiving/")


def test_one_alarm_for_many_loads_counts_those_who_need_decon(crash, control, wall):
    leak = control.activate(name="Leak", contaminated=True)
    for incident in (crash, leak, leak, leak):
        send_to(control, incident, "madigan", "yellow")

    assert "4 yellow. CONTAMINATED: decon is needed for 3." in wall.reads("receiving/")


@pytest.mark.parametrize(
    "detail", [{"tag": "A"}, {"age": 0}, {"weak_pulse": True}, {"needs": ["burn"]}, {"sex": "F"}]
)
def test_walk_ins_are_taken_back_by_count_but_nobody_described(crash, control, wall, detail):
    control.post(f"{crash}walk-ins/", hospital="madigan", red=33)
    last = control.all(f"{crash}patients/")[-1]
    control.post(f"patients/{last['id']}/", **detail)

    refused = wall.tries(crash, "fewer-walk-ins?hospital=madigan", red=33)
    wall.does(crash, "fewer-walk-ins?hospital=madigan", red=30)

    assert "Only 32 red can be taken back" in refused.text
    assert control.sheet(crash)["madigan"]["walk_ins"] == counts(3)
    assert [each["number"] for each in control.all(f"{crash}patients/")] == [1, 2, 33]


def test_a_wall_gives_totals_by_color_and_no_notice_that_contradicts_them(crash, control, wall):
    control.post(f"{crash}end/")
    fire = control.activate(name="Fire")
    for _ in range(4):
        send_to(control, fire, "madigan", "yellow", "green")

    screen = wall.reads("receiving/")

    assert "4 new loads are coming, with 4 yellow, 4 green." in screen
    assert "Expect no more" not in screen


def test_an_ended_incident_keeps_its_tab_while_its_loads_are_coming(crash, control, wall):
    leak = control.activate(name="Leak", contaminated=True)
    send_to(control, leak, "madigan", "red")
    control.post(f"{leak}end/")

    assert "Walk-ins from Derailment" in wall.reads("receiving/")
    tab = f"?incident={leak.split('/')[1]}"
    assert f'href="{tab}"' in wall.client.get("/receiving/").text
    its = wall.reads(f"receiving/{tab}")
    assert "Walk-ins from Leak" in its
    assert "Decon: yes or no" in its


@pytest.mark.parametrize("is_late", [False, True])
def test_the_end_does_not_hide_walk_ins_who_have_no_decon(control, st_clare, nurse, is_late):
    leak = control.activate(name="Leak", kind="exposure", contaminated=True)
    send_to(control, leak, "st-peter", "yellow")
    control.tally(leak, 5, hospital="st-clare")
    st_clare.post(f"{leak}decon/", able=False)
    wrong = "St. Clare has no decon, and has walk-ins"
    if not is_late:
        st_clare.post(f"{leak}walk-ins/", red=1)
        assert wrong in nurse.reads(f"{leak}do/end/")

    control.post(f"{leak}end/")
    if is_late:
        st_clare.post(f"{leak}walk-ins/", red=1)

    assert ringing(control, wrong)
    assert ringing(st_clare, "No vehicle will be sent")
    assert "Move patients on" not in nurse.reads(leak)


def test_an_alarm_of_an_incident_that_is_over_is_not_taken_for_the_live_ones(
    crash, control, st_clare, region
):
    leak = control.activate(name="Leak")
    st_clare.tally(crash, 3)
    st_clare.post(f"{leak}walk-ins/", red=1)

    control.post(f"{leak}end/")

    assert "Leak No vehicle will be sent" in Person(region, "receiver", "st-clare").reads(
        "receiving/"
    )


def test_control_sees_the_walk_ins_that_a_hospital_has_entered_before_she_adds(
    crash, madigan, nurse
):
    madigan.post(f"{crash}walk-ins/", red=7)

    assert "still there: 7" in nurse.reads(f"{crash}do/walk-ins/?hospital=madigan")
