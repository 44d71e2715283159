"""Public lists say nothing of decon, so each hospital is asked, and its word is what counts."""

import pytest

from apps.incidents.models import Incident
from apps.incidents.queries.sheet import Sheet
from apps.regions.models import Hospital
from tests.boards.conftest import Inputs, opened, words_of
from tests.cast import counts
from tests.incidents.stories import add, heard, move, ringing, send_to, transfer, walked_in, warned


@pytest.fixture
def leak(control):
    return control.activate(kind="exposure", contaminated=True, total=30)


def goes_to(control, incident):
    options = control.post(f"{incident}rankings/", patients=[{"triage": "red"}])["options"]
    return options[0]["hospital"]


def test_the_poll_asks_and_the_wall_answers_with_its_tally(leak, control, madigan, wall):
    assert madigan.inbox("poll")[0]["text"].endswith("Can you decontaminate them?")
    assert goes_to(control, leak) == "st-peter"

    wall.does(leak, "tally?hospital=madigan", **counts(5, 5, 5), decon="yes")
    control.tally(leak, 0, hospital="st-peter")

    assert goes_to(control, leak) == "madigan"
    assert not Hospital.objects.get(pk="madigan").decon


def test_control_takes_the_answer_by_phone_and_can_take_it_back(leak, control, nurse):
    nurse.does(leak, "call?hospital=madigan", decon="yes")
    assert control.sheet(leak)["madigan"]["decon"] is True

    said = nurse.does(leak, "decon?hospital=madigan", able="")

    assert (said, control.sheet(leak)["madigan"]["decon"]) == ("Madigan has no decon listed.", None)


def test_one_that_says_no_comes_after_those_that_have_not_said(leak, control):
    Hospital.objects.update(decon=False)
    first = goes_to(control, leak)

    control.tally(leak, 9, hospital=first)
    control.post(f"{leak}decon/", hospital=first, able=False)

    assert goes_to(control, leak) != first
    assert warned(send_to(control, leak, first, "red"), "has no decon.")


def test_a_no_rings_for_the_loads_on_their_way(leak, control, nurse):
    control.send(leak, "red", unit="Medic 4")

    control.post(f"{leak}decon/", hospital="st-peter", able=False)

    [task] = [it for it in nurse.client.get(f"/{leak}").context["tasks"] if "no decon" in it.text]
    assert task.text.startswith("Medic 4 with 1 red is bound for St. Peter, which has no decon.")
    assert task.alarm


def test_control_is_told_to_ask_the_others_while_decon_is_short(leak, control, nurse):
    Hospital.objects.exclude(pk="st-peter").update(decon=False)
    assert "Decon is known only at St. Peter" in nurse.reads(leak)

    control.tally(leak, 30, 30, 30, hospital="st-peter")

    assert "Decon is known only" not in nurse.reads(leak)


def test_the_one_hospital_that_said_yes_is_not_swamped_beside_a_silent_center(leak, control):
    Hospital.objects.update(decon=False)
    control.tally(leak, 2, hospital="st-clare")
    control.post(f"{leak}decon/", hospital="st-clare", able=True)

    loads = [control.send(leak, "red") for _ in range(4)]

    assert [each["destination"] for each in loads] == [*["st-clare"] * 3, "madigan"]
    assert warned(loads[-1], "Madigan has no decon listed")
    assert heard(control, "bound for Madigan, which has no decon listed")[-1]["alarm"]


def test_no_contaminated_red_is_driven_far_on_the_chance_of_decon(control):
    Hospital.objects.update(receives=False)
    add("town", 47.1, -122.676)
    add("far", 47.47, -122.676, trauma_level=2)
    leak = control.activate(contaminated=True, kind="exposure", total=20)
    control.tally(leak, 1, hospital="town")
    control.post(f"{leak}decon/", hospital="town", able=True)

    assert {control.send(leak, "red")["destination"] for _ in range(5)} == {"town"}


def test_a_hospital_that_said_no_is_ranked_below_those_that_have_not_said(leak, control):
    control.post(f"{leak}decon/", hospital="madigan", able=False)

    options = control.post(f"{leak}rankings/", patients=[{"triage": "red"}])["options"]

    order = [each["hospital"] for each in options]
    assert order.index("madigan") > order.index("st-clare")


def test_a_load_that_is_searched_for_keeps_its_flags(leak, control, nurse):
    control.post(f"{leak}decon/", hospital="madigan", able=False)
    send_to(control, leak, "madigan", "red", unit="M21")

    found = nurse.client.post(f"/{leak}find/", {"find": "M21"})

    assert "· no decon" in words_of(found)


@pytest.mark.parametrize(
    ("able", "hours", "kept"), [(False, 1, False), (False, 13, None), (True, 1, None)]
)
def test_a_no_outlasts_its_incident_by_a_shift(clock, leak, control, able, hours, kept):
    control.post(f"{leak}decon/", hospital="madigan", able=able)
    control.post(f"{leak}end/")
    clock.advance(hours=hours)

    assert control.sheet(control.activate(contaminated=True))["madigan"]["decon"] is kept


def test_decon_that_was_unknown_rings_again_when_the_answer_is_no(leak, control, nurse):
    send_to(control, leak, "madigan", "red")
    assert "· decon not known" in nurse.reads(leak)
    control.acknowledge_all()

    control.post(f"{leak}decon/", hospital="madigan", able=False)

    assert "· no decon" in nurse.reads(leak)
    assert ringing(control, "bound for Madigan, which has no decon.")


def test_a_childrens_hospital_is_among_those_to_ask(leak, control, nurse):
    Hospital.objects.exclude(pk="st-peter").update(decon=False)
    others = control.sheet(leak).keys() - {"st-peter", "mary-bridge"}
    control.post(f"{leak}polls/", hospitals=["mary-bridge"])
    for hospital in others:
        control.post(f"{leak}decon/", hospital=hospital, able=False)

    tasks = nurse.client.get(f"/{leak}").context["tasks"]

    [task] = [each for each in tasks if "Decon is known only" in each.text]
    assert [offer.label for offer in task.offers].count("Mary Bridge") == 1


def test_an_incident_that_is_not_contaminated_asks_nobody(crash, wall):
    assert "decon" not in wall.reads("receiving/").casefold()


@pytest.mark.parametrize(
    ("tally", "way_back"), [({}, "withdraw-call"), (counts(1, 1, 1), "withdraw-tally")]
)
def test_an_answer_from_another_hospitals_call_goes_with_it(leak, control, nurse, tally, way_back):
    said = nurse.does(leak, "call?hospital=st-clare", decon="yes", **tally)
    assert said.endswith("St. Clare has decon.")

    nurse.does(leak, f"{way_back}?hospital=st-clare")

    assert control.sheet(leak)["st-clare"]["decon"] is None


@pytest.mark.parametrize("way_back", ["withdraw-call", "withdraw-tally"])
def test_a_wrong_yes_goes_though_a_newer_tally_stands(
    leak, control, nurse, st_clare, clock, way_back
):
    nurse.does(leak, "call?hospital=st-clare", decon="yes", **counts(4, 6, 10))
    clock.advance(minutes=1)
    st_clare.tally(leak, 1, 2, 3)

    nurse.does(leak, f"{way_back}?hospital=st-clare")

    row = control.sheet(leak)["st-clare"]
    assert (row["decon"], row["remaining"]) == (None, counts(1, 2, 3))
    assert "Can you decontaminate" in st_clare.inbox()[-1]["text"]
    assert st_clare.inbox()[-1]["acknowledged_at"] is None


def test_a_yes_does_not_undo_a_reported_loss_in_silence(leak, control, nurse):
    control.post(f"{leak}outages/", hospital="st-peter", lost="decon", reason="Frozen")

    said = nurse.does(leak, "decon?hospital=st-peter", able="yes")

    assert "still marked as having lost decon" in said
    assert goes_to(control, leak) != "st-peter"


def test_places_where_there_is_no_decon_cover_nobody(leak, control):
    asked = set(control.sheet(leak))

    for hospital in asked:
        control.post(f"{leak}decon/", hospital=hospital, able=False)

    assert len(set(control.sheet(leak)) - asked) >= 3


def test_more_are_asked_when_those_with_decon_are_full_though_nobody_is_said_to_wait(control):
    leak = control.activate(kind="exposure", contaminated=True, total=1)
    control.send(leak, "green")
    asked = set(control.sheet(leak))
    for hospital in asked - {"st-peter"}:
        control.post(f"{leak}decon/", hospital=hospital, able=False)
    assert set(control.sheet(leak)) == asked

    control.tally(leak, 0, hospital="st-peter")

    assert len(set(control.sheet(leak)) - asked) == 3


@pytest.mark.parametrize(("able", "said"), [(False, "no decon now"), (None, "no decon listed now")])
def test_the_medics_card_does_not_go_on_saying_that_it_has_decon(
    leak, control, scene, medic, able, said
):
    Hospital.objects.update(decon=False)
    control.post(f"{leak}decon/", hospital="st-peter", able=True)
    scene.send(leak, "red", unit="M4")
    assert "has decon" in medic.reads(f"{leak}?unit=M4")

    control.post(f"{leak}decon/", hospital="st-peter", able=able)

    card = medic.reads(f"{leak}?unit=M4")
    assert f"It has {said}." in card
    assert "has decon" not in card


def test_decon_that_opens_up_rings_for_the_reds_who_are_over_a_tally(leak, control, nurse):
    Hospital.objects.exclude(pk="st-peter").update(decon=False)
    control.tally(leak, 1, hospital="st-peter")
    control.send(leak, "red", "red", unit="M4")
    control.acknowledge_all()

    control.post(f"{leak}decon/", hospital="madigan", able=True)

    again = heard(control, "M4 with 2 red is bound for St. Peter, which is over tally")[-1]
    assert (again["alarm"], again["acknowledged_at"]) == (True, None)
    assert "Madigan may have room for 4 red (a default)." in nurse.reads(leak)


def test_no_alarm_points_reds_to_the_default_of_a_very_small_hospital(leak, control, nurse):
    Hospital.objects.exclude(pk="st-peter").update(decon=False)
    Hospital.objects.filter(pk="madigan").update(very_small=True, trauma_level=None)
    control.tally(leak, 1, hospital="st-peter")
    control.send(leak, "red", unit="M3")
    control.send(leak, "red", unit="M4")

    control.post(f"{leak}decon/", hospital="madigan", able=True)

    assert "Madigan may have room" not in nurse.reads(leak)
    control.tally(leak, 2, hospital="madigan")
    assert "Madigan has room for 2 red." in nurse.reads(leak)


def test_no_alarm_points_contaminated_reds_to_a_hospital_that_said_no(leak, control, nurse):
    Hospital.objects.exclude(pk="st-peter").update(decon=False)
    assert control.send(leak, "red")["destination"] == "st-peter"
    control.tally(leak, 0, hospital="st-peter")

    for hospital in control.sheet(leak):
        control.post(f"{leak}decon/", hospital=hospital, able=False)

    board = nurse.reads(leak)
    assert "is over tally by 1 red" in board
    assert "Madigan may have room for" not in board


def test_each_word_on_contamination_takes_the_last_ones_place(crash, control, nurse, wall, clock):
    for is_so in (True, False, True):
        control.post(f"{crash}details/", contaminated=is_so)
        clock.advance(minutes=2)

        for page in (wall.reads("receiving/"), nurse.reads(crash)):
            assert ("also those already sent" in page) is is_so
            assert ("are not contaminated" in page) is not is_so
            assert ("Can you decontaminate" in page) is is_so


def test_others_are_asked_while_the_one_with_decon_is_full_beside_silent_ones(control, clock):
    Hospital.objects.exclude(pk="st-peter").update(decon=False)
    leak = control.activate(kind="exposure", contaminated=True, total=1)
    for _ in range(2):
        clock.advance(minutes=10)
    asked = set(control.sheet(leak))

    control.tally(leak, 0, hospital="st-peter")
    control.tally(leak, 1, hospital="madigan")  # The first three are still to answer.

    assert len(set(control.sheet(leak)) - asked) == 3


def test_a_far_hospital_covers_the_contaminated_only_if_it_has_decon(leak, control):
    add("far", 46.2, -122.9, trauma_level=1)
    before = Sheet(Incident.objects.get()).places

    control.tally(leak, 9, 0, 0, hospital="far")
    assert Sheet(Incident.objects.get()).places == before

    control.post(f"{leak}decon/", hospital="far", able=True)
    assert Sheet(Incident.objects.get()).places.red == before.red + 9


def test_a_hospital_is_rung_when_control_overturns_its_decon(control, madigan):
    leak = control.activate(contaminated=True)
    control.post(f"{leak}decon/", hospital="madigan", able=True)
    assert not ringing(madigan, "do decon")

    control.post(f"{leak}decon/", hospital="madigan", able=False)
    assert ringing(madigan, "Control has entered that Madigan CANNOT do decon.")

    madigan.post(f"{leak}decon/", able=True)
    assert not ringing(madigan, "do decon")


@pytest.mark.parametrize("door", ["load", "patient"])
def test_a_hospital_is_rung_when_those_it_took_in_as_clean_were_not(control, scene, madigan, door):
    leak = control.activate(contaminated=True)
    load = send_to(control, leak, "madigan", {"triage": "yellow", "deconned": True})
    move(madigan, load, "arrive")
    madigan.post(f"{leak}decon/", able=False)
    wrong = "Madigan has no decon, and has patients from a contaminated scene."
    assert not ringing(control, wrong)

    if door == "load":
        move(scene, load, "correct", patients=[{"triage": "yellow", "deconned": False}])
    else:
        scene.post(f"patients/{load['patients'][0]['id']}/", deconned=False)

    [alarm] = ringing(madigan, "Correction")
    assert ("CONTAMINATED" if door == "load" else "was NOT decontaminated") in alarm
    assert ringing(control, wrong)


def test_a_hospital_that_gave_its_tally_before_the_hazard_is_asked_about_decon(
    crash, control, madigan
):
    madigan.tally(crash, 3)

    control.post(f"{crash}details/", contaminated=True)

    assert ringing(madigan, "Can you decontaminate them?")


def test_a_clean_incidents_stand_down_counts_anothers_contaminated_loads(crash, control, madigan):
    leak = control.activate(contaminated=True)
    send_to(control, leak, "madigan", "red", "green")
    send_to(control, leak, "madigan", {"triage": "red", "deconned": True})

    control.post(f"{crash}end/")

    assert heard(madigan, "Still coming to you: 2 loads, 1 CONTAMINATED.")


def test_a_transfers_origin_is_rung_when_its_destination_loses_decon(control, st_clare):
    leak = control.activate(contaminated=True)
    load = transfer(st_clare, leak, walked_in(leak, st_clare, yellow=1))

    control.post(f"{leak}decon/", hospital=load["destination"], able=False)

    assert ringing(st_clare, "has no decon. The load is contaminated")


@pytest.mark.parametrize(
    ("slip", "question"),
    [({"kind": "exposure"}, "keep Trauma"), ({"contaminated": ""}, "no decon is needed")],
)
def test_a_change_that_stops_a_rule_for_those_sent_is_asked_about_once(
    control, nurse, slip, question
):
    crash = control.activate(contaminated=True)
    control.send(crash, "red")
    said = opened(nurse, crash, "details") | {"contaminated": "on"} | slip

    asked = nurse.tries(crash, "details", **said)

    assert question in words_of(asked).partition("Not saved.")[2].partition("save it again")[0]
    assert Incident.objects.filter(kind="trauma", contaminated=True).exists()
    nurse.tries(crash, "details", **said | {"despite": Inputs(asked).values["despite"]})
    assert not Incident.objects.filter(kind="trauma", contaminated=True).exists()


def test_only_the_last_correction_of_the_incident_stays_on_the_wall(crash, control, wall):
    control.post(f"{crash}details/", kind="exposure")
    control.post(f"{crash}details/", kind="trauma")

    assert wall.reads("receiving/").count("Correction. Derailment") == 1
