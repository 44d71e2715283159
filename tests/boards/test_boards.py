"""What each board says."""

from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.boards.views.incident import LOADS_SHOWN
from apps.incidents.models import Incident, Load, Outage
from apps.regions.models import Hospital
from tests import cast
from tests.boards.conftest import Person, words_of


def test_each_kind_of_tally_reads_differently(crash, control, nurse, clock):
    control.post(f"{crash}polls/", hospitals=["capital"])
    control.tally(crash, 3, hospital="madigan")
    control.tally(crash, 0, 0, 0, hospital="st-peter")
    nurse.does(crash, "close?hospital=capital", what="closed", reason="Flooded")
    clock.advance(minutes=4)

    board = nurse.reads(crash)
    assert "3 5 10 0 Reported 4 min" in board
    assert "0 0 0 0 Said zero 4 min" in board
    assert "2 5 10 0 Silent 4 min" in board
    assert "Closed: Flooded" in board


def test_a_silent_hospital_becomes_a_call_to_make(crash, nurse, clock, madigan, st_clare):
    madigan.tally(crash, 2)
    st_clare.tally(crash, 0, 0, 0)
    nurse.does(crash, "tally?hospital=st-peter", red=0, yellow=5, green=5)
    madigan.acknowledge_all()
    load = nurse.does(crash, "load", unit="Medic 4", mode="als", red=1)
    assert load.startswith("Medic 4 to Madigan")
    clock.advance(seconds=61)

    call = "Madigan 253-555-0100 It has no screen that can ring. Medic 4, 1 red, 15 minutes if"
    assert call in nurse.reads(crash)
    nurse.presses(crash, "I told them")
    assert call not in nurse.reads(crash)
    assert "At the scene · acknowledged" in nurse.reads(crash)


def test_an_overdue_load_stays_a_task_until_it_arrives(crash, control, nurse, clock):
    control.send(crash, "red", unit="Medic 4")
    clock.advance(minutes=30)

    assert "Medic 4 was due at Madigan at 07:49 PST." in nurse.reads(crash)
    nurse.presses(crash, "It has arrived")
    assert "It has arrived" not in nurse.reads(crash)


def test_a_request_from_the_scene_rings_on_whichever_board_is_open(crash, scene, nurse):
    second = scene.activate(name="Bus crash", latitude=46.8, longitude=-122.9)

    assert "The scene asks for DMCC. Bus crash" in nurse.reads(crash)
    nurse.presses(crash, "Accept control")
    assert scene.get(second)["status"] == "active"


def test_the_steppers_start_from_the_inventory_but_never_from_a_tally(control, wall, madigan):
    Hospital.objects.filter(pk="madigan").update(inventory_red=37)
    crash = control.activate()
    assert 'value="37"' in wall.client.get("/receiving/").text

    madigan.tally(crash, 37)
    assert 'value="37"' not in wall.client.get("/receiving/").text


def test_many_loads_ring_as_one_alarm_and_are_acknowledged_together(crash, control, wall, madigan):
    madigan.tally(crash, 9)
    for _ in range(4):
        control.send(crash, "red", requested="madigan")

    assert "4 new loads are coming" in wall.reads("receiving/")
    wall.presses("receiving/", "Acknowledge all")
    assert all(each["acknowledged_at"] for each in madigan.inbox("inbound"))


def test_loads_on_the_road_stay_on_the_screen_after_the_end(crash, control, wall, medic):
    control.send(crash, {"triage": "red", "backboard": True}, unit="Medic 4")
    control.post(f"{crash}end/")

    assert "These are still coming" in wall.reads("receiving/")
    assert "Medic 4 1R 1 on backboard" in wall.reads("receiving/")
    assert "Stand down" in medic.reads(crash)
    wall.presses("receiving/", "Arrived")
    assert "No incident" in wall.reads("receiving/")


def test_a_real_incident_takes_the_screen_from_a_drill(control, wall):
    drill = control.activate(name="Exercise", drill=True)
    control.send(drill, "red", unit="Medic 4", requested="madigan")
    assert "DRILL · NOT A REAL INCIDENT" in wall.reads(drill)
    crash = control.activate()

    page = wall.client.get(f"/{drill}", follow=True)
    assert "Medic 4" not in words_of(page)
    assert f"/{crash}do/tally/" in page.text
    assert f"/{drill}" not in page.text


def test_colors_that_are_only_assumed_are_marked(crash, control, nurse):
    assert "Red ≈" in nurse.reads(crash)

    control.post(f"{crash}estimates/", total=10, red=3)
    assert "Red 3 to send" in nurse.reads(crash)
    assert "Yellow ≈" in nurse.reads(crash)


def test_the_log_says_where_a_patient_is_now_in_the_plans_words(hospitals, clock):
    region = cast.make_region(plan="orange-county")
    control, nurse = (kind(region, "control", "st-peter") for kind in (cast.Caller, Person))
    crash = control.activate()
    load = control.send(crash, "red", destination="madigan", reason="Nearest")

    assert "immediate At the scene, going to Madigan" in nurse.reads(f"{crash}patients/")
    control.post(f"loads/{load['id']}/depart/")
    assert "immediate On the way to Madigan" in nurse.reads(f"{crash}patients/")


def test_a_plan_can_keep_details_from_a_receiver_until_arrival(hospitals, clock):
    region = cast.make_region(plan="standard-tally")
    control, wall = (
        cast.Caller(region, "control", "st-peter"),
        Person(region, "receiver", "madigan"),
    )
    crash = control.activate()
    load = control.send(crash, {"triage": "red", "tag": "T-771"}, requested="madigan")

    assert "T-771" not in wall.reads(f"{crash}patients/")
    form = f"/{crash}do/patient/?patient={load['patients'][0]['id']}"
    assert wall.client.get(form).status_code == 403
    wall.presses("receiving/", "Arrived")
    assert "T-771" in wall.reads(f"{crash}patients/")


def test_a_medics_link_opens_one_incident_and_shows_its_stand_down(crash, control, nurse, clock):
    other = control.activate(latitude=46.8, longitude=-122.9)
    link = nurse.client.post(f"/{crash}invite/", {"name": "Medic 9"}).context["link"]
    phone = Client()

    assert "Get the destination" in words_of(phone.get(link, follow=True))
    assert phone.get(f"/{other}").status_code == 404
    control.send(crash, "red", unit="Medic 4")
    control.post(f"{crash}end/")
    assert "Not arrived yet Medic 4 → Madigan" in words_of(phone.get(f"/{crash}"))
    clock.advance(days=5)
    assert "This link has ended" in words_of(phone.get(f"/{crash}"))


def test_both_half_past_ones_of_the_autumn_change_can_be_entered_and_told_apart(clock, region):
    clock.move_to(datetime(2026, 11, 1, 8, 0, tzinfo=UTC))
    crash = cast.Caller(region, "control", "st-peter").activate()
    clock.move_to(datetime(2026, 11, 1, 10, 0, tzinfo=UTC))
    nurse = Person(region, "control", "st-peter")
    for zone in ("PDT", "PST"):
        trip = {"destination": "madigan", "departed_at": f"01:30 {zone}"}
        nurse.does(crash, "past-load", unit=zone, mode="als", red=1, **trip)

    assert [load.departed_at.hour for load in Load.objects.order_by("pk")] == [8, 9]
    sheet = nurse.reads(f"{crash}sheet/")
    assert 0 < sheet.index("01:30 PDT") < sheet.index("01:30 PST")


def test_the_printed_sheet_has_every_load(crash, control, nurse):
    for number in range(12):
        load = control.send(crash, "green", unit=f"Aid {number}.")
        control.post(f"loads/{load['id']}/arrive/")

    assert "Aid 0." not in nurse.reads(crash)
    assert "Aid 0." in nurse.reads(f"{crash}sheet/")


@pytest.mark.parametrize("who", ["nurse", "medic", "wall"])
def test_more_loads_cost_a_board_no_more_queries(crash, control, madigan, who, request):
    person = request.getfixturevalue(who)
    madigan.tally(crash, 50)

    def queries_after(loads):
        for _ in range(loads):
            control.send(crash, "red", requested="madigan")
        person.reads(crash)
        with CaptureQueriesContext(connection) as queries:
            person.reads(crash)
        return len(queries)

    assert queries_after(11) == queries_after(8)  # Both are past the estimate.


def test_of_many_loads_the_board_lists_those_in_trouble_and_counts_the_rest(crash, control, nurse):
    control.tally(crash, 0, 0, 90, hospital="st-clare")
    control.send(crash, "green", unit="Aid 1", requested="st-peter")
    for number in range(2, LOADS_SHOWN + 5):
        control.send(crash, "green", unit=f"Aid {number}", requested="st-clare")
    nurse.does(crash, "close?hospital=st-peter", what="closed", reason="Flooded")

    listed = nurse.reads(crash).rpartition("Loads")[2]

    assert listed.strip().startswith("Aid 1 →")
    assert listed.count("→") == LOADS_SHOWN
    assert "4 more on their way" in listed


def test_accepting_control_from_another_page_opens_the_board(scene, nurse):
    crash = scene.activate()

    assert nurse.tries(crash, "accept")["HX-Redirect"] == f"/{crash}"


def test_a_hospital_that_the_simulator_plays_is_not_reported_as_having_no_screen(nurse):
    wanted = {"place": "DuPont", "patients": 9, "kind": "trauma", "speed": 1}
    nurse.client.post("/review/drills/", wanted | {"taking_part": ["st-peter"]})

    sheet = nurse.reads(f"incidents/{Incident.objects.get().pk}/")
    assert sheet.count("No screen") == 1
    assert "Stand-in" in sheet


def test_the_lists_of_hospitals_are_fetched_again_when_any_in_them_closes(crash, control, nurse):
    def key():
        return nurse.client.get(f"/{crash}").context["ways_key"]

    before = key()
    assert "centralia" not in control.sheet(crash)

    Outage.objects.create(hospital_id="centralia", began_at=timezone.now())

    assert key() != before


def test_a_load_is_found_by_its_unit_or_a_tag(crash, control, nurse):
    for number in range(3):
        control.send(crash, {"triage": "green", "tag": f"T-{number}7"}, unit=f"Aid {number}")

    def found(typed):
        return words_of(nurse.client.post(f"/{crash}find/", {"find": typed}))

    assert [found(typed).split(" →")[0] for typed in ("aid 1", "t-27")] == ["Aid 1", "Aid 2"]
    assert found("Bus") == "No load has that unit or tag."
