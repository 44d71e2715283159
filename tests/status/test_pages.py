"""The standby screen's buttons, and the board that the region sees."""

import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.regions.models import Hospital
from tests.boards.conftest import words_of

BOARD = "hospital-status/"


def says(person, what, hospital="madigan", **form):
    return person.client.post(f"/{BOARD}{hospital}/begin/{what}/", form)


def test_a_department_diverts_and_opens_again_from_its_standby_screen(wall, medic):
    assert f"/{BOARD}madigan/begin/diverting/" in wall.client.get("/receiving/").text

    assert says(wall, "diverting", minutes=60, usual="Department full").status_code == 204

    assert "Madigan Diverting until 08:33 PST Department full" in medic.reads(BOARD)
    assert "2 open 1 diverting 0 closed" in medic.reads(BOARD)
    wall.presses("receiving/", "Open again")
    assert "Madigan Open" in medic.reads(BOARD)


def test_a_closed_hospital_is_told_that_diverting_would_open_it(wall):
    says(wall, "closed", reason="Fire")

    assert "Open again Open, but divert" in wall.reads("receiving/")


@pytest.mark.parametrize("verb", ["open", "begin/diverting", "begin/closed"])
def test_a_button_from_before_a_closure_does_not_end_it(wall, nurse, verb):
    says(wall, "diverting", reason="Full")
    buttons = wall.client.get("/receiving/").text
    [stale] = re.findall(rf'"(/{BOARD}madigan/{verb}/.*?)"', buttons)
    says(wall, "closed", reason="Fire")

    answer = nurse.client.post(stale, {"minutes": 60, "reason": "Full"})

    assert "Madigan has just been CLOSED (Fire), and stays so." in words_of(answer)
    assert "Closed since" in wall.reads("receiving/")
    wall.presses("receiving/", "Open again")
    assert "Madigan Open" in nurse.reads(BOARD)


def test_each_capability_goes_and_comes_back_by_itself(wall, nurse):
    says(wall, "ct", usual="Out of service", reason="<b>tube</b>")
    says(nurse, "helipad", minutes=480, reason="Ice")
    assert "No CT · Out of service: <b>tube</b>" in nurse.reads(BOARD)

    wall.presses("receiving/", "It is back")

    assert "No CT" not in nurse.reads(BOARD)
    assert "No helipad until 15:33 PST · Ice" in nurse.reads(BOARD)


def test_a_reason_is_needed_and_a_diversion_must_end_within_the_plans_limit(wall):
    assert "Press a reason, or type one." in words_of(says(wall, "closed"))
    too_long = says(wall, "diverting", minutes=240, reason="Kept")
    assert (too_long.status_code, 'value="Kept"' in too_long.text) == (422, True)
    assert says(wall, "open", reason="No").status_code == 404

    says(wall, "diverting", reason="Full")

    assert "Diverting until 09:33 PST" in wall.reads("receiving/")


def test_a_closure_with_no_end_is_questioned_each_day_and_holds_meanwhile(wall, nurse, clock):
    says(wall, "closed", reason="Flood")
    clock.advance(hours=24)

    assert "Is it still so?" in wall.reads("receiving/")
    assert "Closed since Dec 18, 07:33 PST Flood" in nurse.reads(BOARD)
    assert "Unconfirmed for over a day. Call 253-555-0100." in nurse.reads(BOARD)
    wall.client.post("/at-screen/", {"name": "Dana"})
    wall.presses("receiving/", "Check in: still so")

    assert "Unconfirmed" not in nurse.reads(BOARD)
    assert "ago by madigan-receiver (Dana)." in wall.reads("receiving/")


def test_one_department_cannot_speak_for_another(wall, medic):
    assert says(wall, "closed", "capital", reason="No").status_code == 403
    assert says(medic, "closed", reason="No").status_code == 403
    assert f"/{BOARD}capital/" not in wall.client.get(f"/{BOARD}").text


def test_the_board_rings_for_whoever_is_watching_it(wall, crash):
    assert "data-alarm" in wall.client.get(f"/{BOARD}").text


def test_more_hospitals_cost_no_more_queries(region, nurse):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            nurse.reads(BOARD)
        return len(captured)

    says(nurse, "closed", "capital", reason="Fire")
    few = queries()
    region.hospitals.set(Hospital.objects.all())
    for each in Hospital.objects.all():
        says(nurse, "ct", each.pk, reason="Broken")

    assert queries() == few


def test_the_board_says_which_open_hospital_may_have_no_emergency_department(nurse):
    assert "May have no emergency department" not in nurse.reads(BOARD)

    Hospital.objects.filter(pk="capital").update(listed_as_specialty=True)

    assert "May have no emergency department" in nurse.reads(BOARD)


def test_a_hospital_whose_level_is_only_presumed_can_say_that_trauma_care_is_down(wall):
    Hospital.objects.filter(pk="madigan").update(trauma_level=None, trauma_code="RTH")

    assert f"/{BOARD}madigan/begin/trauma/" in wall.client.get("/receiving/").text


def test_a_button_from_an_earlier_closure_does_not_end_a_later_one(wall, medic):
    says(wall, "closed", reason="Lockdown")
    [stale] = re.findall(rf'"(/{BOARD}madigan/open/.*?)"', wall.client.get("/receiving/").text)
    wall.presses("receiving/", "Open again")
    says(wall, "closed", reason="Fire")

    assert "has just been CLOSED (Fire)" in wall.client.post(stale).text
    wall.presses("receiving/", "Open again")
    assert "Madigan Open" in medic.reads(BOARD)
