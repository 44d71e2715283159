"""A load, from its destination to its arrival."""

import re
from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.regions.models import Hospital
from tests.cast import Caller
from tests.incidents.stories import (
    answer_for_all,
    heard,
    move,
    recorded,
    red_left,
    refusal,
    send_to,
    texts,
    warned,
)

RED = [{"triage": "red"}]


def test_a_load_is_answered_with_reasons_and_only_its_receiver_is_told(
    crash, scene, madigan, st_clare
):
    madigan.tally(crash, 3)

    load = scene.send(crash, "red", "yellow", unit="Medic 4")

    assert load["spoken"] == (
        "Medic 4 to Madigan, 16 min. Level II; room for 2 more red; soonest right care."
    )
    assert [load[key] for key in ("status", "basis", "warnings")] == ["assigned", "plan", []]
    assert texts(madigan, "inbound") == [
        "Medic 4 is bringing 1 red, 1 yellow, in 16 min (07:49 PST)."
    ]
    assert st_clare.kinds() == ["poll"]


def test_a_black_tag_is_not_transported(crash, scene):
    patients = [*RED, {"triage": "black"}]

    status, body = refusal(scene, f"{crash}loads/", unit="Medic 4", patients=patients)

    assert (status, list(body)) == (400, ["triage"])
    assert scene.all(f"{crash}loads/") == []


def test_when_every_hospital_is_full_all_three_parties_hear_that_it_is_over_tally(
    control, scene, madigan
):
    Hospital.objects.exclude(pk__in=["madigan", "st-peter"]).update(receives=False)
    crash = control.activate(total=0)
    answer_for_all(control, crash, red=0)

    load = scene.send(crash, "red", unit="Medic 4")

    assert (load["destination"], load["over_tally"]) == ("madigan", True)
    assert "the least bad choice" in load["reasons"]
    assert heard(madigan, "This is over your tally.")
    assert heard(control, "Medic 4 with 1 red is bound for Madigan, which is over tally by 1 red.")[
        0
    ]["alarm"]
    assert red_left(control, crash) == -1


def test_where_no_hospital_can_take_a_load_control_is_alarmed_and_names_one(control, scene):
    Hospital.objects.update(helipad=False)
    crash = control.activate()

    load = scene.send(crash, "red", unit="Airlift 2", mode="air")

    assert (load["status"], load["destination"]) == ("unplaced", None)
    assert "Madigan has no helipad listed." in load["warnings"]
    assert heard(control, "No hospital can take Airlift 2")[0]["alarm"]
    assert refusal(scene, f"loads/{load['id']}/depart/")[0] == 409
    load = move(control, load, "divert", reason="Lands in the lot", destination="madigan")
    assert (load["status"], load["basis"]) == ("assigned", "override")
    assert red_left(control, crash) == 3


def test_the_scene_gets_the_hospital_that_it_asks_for_or_is_told_why_not(crash, scene, st_clare):
    st_clare.tally(crash, 1, yellow=1)
    first, second, red = (
        scene.send(crash, color, requested="st-clare") for color in ("yellow", "yellow", "red")
    )

    assert (first["destination"], first["basis"]) == ("st-clare", "requested")
    assert (second["destination"], second["basis"]) == ("madigan", "plan")
    assert "You asked for St. Clare, but it has no room for 1 yellow." in second["warnings"]
    assert "You asked for St. Clare, but it is not a trauma center." in red["warnings"]
    assert scene.send(crash, "red", requested="harborview")["destination"] == "harborview"
    for asked, why in [("sacred-heart", "is too far away"), ("nowhere", "is not on the list")]:
        assert why in scene.send(crash, "red", requested=asked)["warnings"][0]


def test_control_previews_then_overrides_and_the_record_keeps_the_advice(crash, control, scene):
    ranking = control.post(f"{crash}rankings/", patients=RED)
    ranked = [each["hospital"] for each in ranking["options"]]
    assert (ranked[:2], ranked[-1]) == (["madigan", "st-joseph"], "st-clare")
    assert (red_left(control, crash), "st-joseph" in control.sheet(crash)) == (4, False)

    load = send_to(control, crash, "st-clare", "red")

    assert (load["basis"], load["warnings"][-1]) == ("override", "The advice was Madigan.")
    decision = recorded("load_assigned")[0]["decision"]
    assert (decision["destination"], decision["advice"][0]["hospital"]) == ("st-clare", "madigan")
    assert len(decision["sheet"]) == 3
    override = {"unit": "Medic 4", "patients": RED, "destination": "st-clare"}
    assert list(refusal(control, f"{crash}loads/", **override)[1]) == ["reason"]
    assert refusal(scene, f"{crash}loads/", **override, reason="I know best")[0] == 403


def test_a_burn_or_a_child_brings_the_right_hospital_onto_the_sheet(crash, scene):
    child = scene.send(crash, {"triage": "red", "age": 14})
    adult = scene.send(crash, {"triage": "red", "age": 15})
    burn = scene.send(crash, {"triage": "red", "needs": ["Burn"]})

    assert (child["destination"], adult["destination"]) == ("mary-bridge", "madigan")
    assert "mary-bridge" in scene.sheet(crash)
    assert "Madigan has no burn care listed." in burn["warnings"]
    flown = scene.send(crash, {"triage": "red", "needs": ["burn"]}, mode="air")
    assert flown["destination"] == "harborview"


def test_control_corrects_a_travel_time_or_cuts_a_road(crash, control):
    control.post(f"{crash}travel-times/", hospital="madigan", no_road=True)
    control.post(f"{crash}travel-times/", hospital="st-peter", ground=7)

    by_road, by_air = (control.send(crash, "red", mode=mode) for mode in ("als", "air"))

    assert (by_road["destination"], by_road["eta_minutes"]) == ("st-peter", 7)
    assert by_air["destination"] == "madigan"
    control.post(f"{crash}travel-times/", hospital="madigan")
    assert control.sheet(crash)["madigan"]["minutes"] == {
        "ground": 16,
        "air": 13,
        "source": "estimate",
        "over_water": False,
        "ferry": False,
    }
    assert control.sheet(crash)["st-peter"]["minutes"]["source"] == "corrected"


def test_a_closure_shows_control_the_loads_heading_there_and_ends_by_itself(
    crash, control, madigan, clock
):
    control.send(crash, "red", unit="Medic 4")

    madigan.post(f"{crash}tallies/", closed=True, reason="Fire", until="2026-12-18T08:00-08:00")

    assert texts(control, "escalation") == [
        "Medic 4 with 1 red is bound for Madigan, which is closed. Better: St. Joseph, 30 min."
    ]
    assert heard(control, "Madigan is closed until 08:00 PST. Already heading there: Medic 4. Fire")
    assert control.send(crash, "red")["destination"] != "madigan"
    clock.advance(minutes=27)
    assert not control.sheet(crash)["madigan"]["closed"]


def test_losing_ct_or_starting_the_disaster_plan_is_not_a_closure(crash, control, madigan):
    assert not madigan.post(f"{crash}disaster-plan/", active=True)["closed"]
    assert not madigan.post(f"{crash}outages/", lost="ct", reason="Scanner down")["closed"]
    assert control.send(crash, "red")["destination"] != "madigan"

    assert madigan.post(f"{crash}restorations/", lost="ct")["outages"] == []
    assert control.send(crash, "red")["destination"] == "madigan"
    assert heard(control, "Madigan has CT again.")


def test_contaminated_patients_go_to_decon_with_a_warning_to_both_ends(control, scene, region):
    leak = control.activate(contaminated=True)

    dirty = scene.send(leak, "red")
    clean = scene.send(leak, {"triage": "red", "deconned": True})

    assert (dirty["destination"], clean["destination"]) == ("st-peter", "madigan")
    assert "Contaminated: must be decontaminated on arrival." in dirty["warnings"]
    assert heard(Caller(region, "receiver", "st-peter"), "CONTAMINATED")


def test_with_no_decon_in_reach_the_load_is_answered_and_control_alarmed(control, scene):
    Hospital.objects.update(decon=False)

    load = scene.send(control.activate(contaminated=True), "red")

    assert "Contaminated: Madigan has no decon listed." in load["warnings"]
    assert heard(control, "which has no decon")[0]["alarm"]


def test_contamination_found_later_alarms_every_hospital_on_the_sheet(crash, scene, st_clare):
    scene.post(f"{crash}details/", contaminated=True)

    assert heard(st_clare, "also those already sent")[0]["alarm"]


def test_a_bus_too_large_for_the_whole_sheet_widens_it_and_is_told_how_to_split(crash, scene):
    load = scene.send(crash, *["green"] * 35, mode="bus")

    assert load["warnings"][-1] == (
        "No one hospital has room for this bus. Split it: 10 green to St. Peter (20 min), "
        "10 green to Capital (38 min), 10 green to St. Clare (83 min) and "
        "5 green to Allenmore (104 min)."
    )


def test_the_same_unit_with_the_same_tags_is_one_load_until_it_departs(crash, scene, control):
    patient = {"triage": "red", "tag": "wa-101"}
    load = scene.send(crash, patient, unit="Medic 4")

    assert control.send(crash, patient | {"tag": "WA-101"}, unit="medic 4")["id"] == load["id"]
    untagged = scene.send(crash, "red", unit="Medic 4")
    assert untagged["id"] != load["id"]
    assert "Medic 4 has an earlier load that has not departed." in untagged["warnings"]


def test_a_diversion_tells_both_hospitals_and_gives_the_places_back(
    crash, control, scene, madigan, st_clare
):
    load = send_to(control, crash, "st-clare", "red")

    load = move(control, load, "divert", reason="Needs a trauma center")

    assert load["destination"] == "madigan"
    assert (st_clare.kinds(), madigan.kinds()) == (
        ["poll", "inbound", "diverted"],
        ["poll", "inbound"],
    )
    assert scene.inbox("diverted")[0]["alarm"]
    assert (red_left(control, crash, "st-clare"), red_left(control, crash)) == (2, 3)
    assert st_clare.all(f"{crash}loads/") == []


def test_a_canceled_load_gives_its_places_back_once(crash, control, scene, madigan):
    load = scene.send(crash, "red")

    assert [move(scene, load, "cancel")["status"] for _ in range(2)] == ["canceled"] * 2

    assert red_left(control, crash) == 4
    assert madigan.kinds() == ["poll", "inbound", "canceled"]
    assert len(control.inbox("canceled")) == 1
    assert refusal(scene, f"loads/{load['id']}/arrive/")[0] == 409


def test_a_load_that_has_arrived_goes_nowhere_else(crash, scene, madigan):
    load = scene.send(crash, "red")
    assert move(scene, load, "depart")["status"] == "departed"
    assert move(madigan, load, "arrive")["status"] == "arrived"

    assert madigan.inbox("inbound")[0]["acknowledged_at"]
    for verb in ("cancel", "divert"):
        assert refusal(scene, f"loads/{load['id']}/{verb}/", reason="Oops")[0] == 409


def test_an_overdue_load_is_flagged_unless_its_real_time_clears_it(crash, control, scene, clock):
    slow, unmarked = (send_to(control, crash, "madigan", "red") for _ in range(2))
    clock.advance(minutes=25)
    assert not heard(control, "was due at")
    clock.advance(minutes=1)

    assert len(heard(control, "was due at Madigan at 07:49 PST")) == 2
    assert move(scene, slow, "arrive")["late"]
    assert not move(scene, unmarked, "arrive", at="2026-12-18T07:50-08:00")["late"]


@pytest.mark.parametrize("at", ["2026-12-18T09:00-08:00", "2026-12-18T07:00-08:00", "2026-12-18"])
def test_an_impossible_time_is_refused_by_name(crash, scene, at):
    load = move(scene, scene.send(crash, "red"), "depart")

    assert list(refusal(scene, f"loads/{load['id']}/arrive/", at=at)[1]) == ["at"]


def test_a_load_that_left_on_paper_is_entered_with_its_real_time(crash, scene, madigan, clock):
    clock.advance(minutes=12)

    load = scene.send(
        crash, "red", unit="Medic 4", destination="madigan", departed_at="2026-12-18T07:35-08:00"
    )

    assert (load["status"], load["entered_afterward"]) == ("departed", True)
    assert texts(madigan, "inbound") == ["Medic 4 is bringing 1 red, in 6 min (07:51 PST)."]


def test_loads_at_both_half_past_ones_of_the_autumn_change_show_their_zone(control, madigan, clock):
    clock.move_to(datetime(2026, 11, 1, 8, 30, tzinfo=UTC))
    crash = control.activate()
    send_to(control, crash, "madigan", "red")
    clock.advance(hours=1)
    send_to(control, crash, "madigan", "red")

    assert [text[-12:] for text in texts(madigan, "inbound")] == ["(01:46 PDT).", "(01:46 PST)."]
    assert [each["assigned_at"] for each in madigan.all(f"{crash}loads/")] == [
        "2026-11-01T08:30:00Z",
        "2026-11-01T09:30:00Z",
    ]
    assert re.findall(r"01:30\S* (P.T)", control.try_get(f"{crash}exports/transport.csv").text) == [
        "PDT",
        "PST",
    ]


def queries(work):
    with CaptureQueriesContext(connection) as captured:
        work()
    return len(captured)


def test_neither_a_load_nor_the_lists_take_more_queries_as_the_incident_grows(crash, control):
    answer_for_all(control, crash, 500, 500, 500)

    def costs(*patients):
        return [
            queries(lambda: control.send(crash, *patients)),
            *(queries(lambda p=p: control.get(f"{crash}{p}/")) for p in ("loads", "patients")),
            queries(lambda: control.sheet(crash)),
        ]

    small = costs("red")
    control.post(f"{crash}polls/", hospitals=["capital", "allenmore", "tacoma", "centralia"])
    for _ in range(8):
        control.send(crash, "red", "yellow", "green")

    assert costs("red", "yellow", "green", "green") == small


@pytest.mark.parametrize("unit", ["Air 2", "AirLift3", "Life Flight", "Mercy helo"])
def test_a_unit_that_sounds_like_a_helicopter_is_doubted_until_it_is_one(crash, control, unit):
    load = control.send(crash, "red", unit=unit)

    assert warned(load, "is entered as going by road")
    assert not warned(move(control, load, "correct", mode="air"), "going by road")
    assert not warned(control.send(crash, "red", unit="Fairview Airport 2"), "going by road")
