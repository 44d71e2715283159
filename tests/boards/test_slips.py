"""Putting slips right from the boards, and forms that were opened before someone else's news."""

import pytest

from apps.incidents import actions
from tests.boards.conftest import Inputs, Person, opened, words_of
from tests.cast import Caller, counts, make_region
from tests.incidents.stories import move, recorded, ringing, send_to, warned


def estimate(caller, incident):
    return list(caller.get(incident)["estimate"].values())


def test_a_stale_estimate_form_sends_only_what_was_changed_in_it(crash, nurse, scene):
    form = opened(nurse, crash, "estimate")
    scene.post(f"{crash}estimates/", total=60, red=12)

    nurse.tries(crash, "estimate", **form | {"black": 2})

    assert estimate(scene, crash) == [60, 12, None, None, 2]


def test_a_form_says_when_someone_else_changed_the_same_thing(crash, nurse, scene):
    form = opened(nurse, crash, "estimate")
    scene.post(f"{crash}estimates/", total=60)

    refused = nurse.tries(crash, "estimate", **form | {"total": 25})

    assert "Someone else has just changed Patients in all to 60." in words_of(refused)
    assert estimate(scene, crash)[0] == 60
    nurse.tries(crash, "estimate", **Inputs(refused).values)
    assert estimate(scene, crash)[0] == 25


def test_the_total_follows_the_colors(control, nurse):
    crash = control.activate(estimate={"red": 2, "yellow": 3, "green": 5})

    nurse.tries(crash, "estimate", **opened(nurse, crash, "estimate") | {"red": 9})

    assert estimate(control, crash)[0] == 17


def test_thirty_three_in_an_ambulance_is_questioned_first_and_can_be_corrected(crash, medic, scene):
    load = {"unit": "Medic 4", "mode": "als", "yellow": 33}
    assert "That is 33 patients in one ambulance." in words_of(medic.tries(crash, "load", **load))
    assert scene.all(f"{crash}loads/") == []

    medic.tries(crash, "load", **load, crowd="on")
    [sent] = scene.all(f"{crash}loads/")
    action = f"correct?load={sent['id']}"
    medic.tries(crash, action, **opened(medic, crash, action) | {"yellow": 3})

    assert scene.all(f"{crash}loads/")[0]["counts"]["yellow"] == 3


def test_undo_is_beside_the_arrival_and_two_people_undo_one_thing(
    crash, scene, nurse, wall, madigan
):
    load = move(scene, scene.send(crash, "red", unit="Medic 4"), "depart")
    move(madigan, load, "arrive")
    assert "Undo Medic 4 arrived" in wall.reads("receiving/")
    assert "Undo Medic 4 arrived" in nurse.reads(crash)
    undo = f"undo?load={load['id']}&step=arrived"

    assert wall.does(crash, undo) == "Medic 4 has not arrived."

    assert "is not marked as arrived any more" in words_of(nurse.tries(crash, undo))
    assert scene.get(f"loads/{load['id']}/")["status"] == "departed"


def test_a_diversion_shows_its_best_three_first(crash, control, nurse):
    load = control.send(crash, "red")

    form = nurse.client.get(f"/{crash}do/divert/?load={load['id']}")

    choices = [option.spoken for _, option in form.context["form"].choices]
    assert choices == ["St. Joseph", "Tacoma General", "St. Peter"]
    assert words_of(form).index("St. Joseph, 30 min") < words_of(form).index("Or to")


def test_the_end_dialog_lists_what_is_still_out_and_the_board_offers_the_way_back(
    crash, control, nurse
):
    send_to(control, crash, "madigan", "red", unit="Medic 4")
    assert "1 load has not arrived: Medic 4 → Madigan" in nurse.reads(f"{crash}do/end/")
    nurse.does(crash, "end")
    assert "Reopen the incident" in nurse.reads(crash)

    nurse.does(crash, "reopen-incident")

    assert control.get(crash)["status"] == "active"


def test_the_load_forms_lists_follow_the_scene(crash, control, nurse):
    before = nurse.client.get(f"/{crash}").context["ways_key"]
    control.post(f"{crash}place/", latitude=47.6, longitude=-122.33)

    lists = nurse.client.post(f"/{crash}lists/", {"requested": "harborview"})

    assert nurse.client.get(f"/{crash}").context["ways_key"] != before
    assert "Harborview (Level I), 3 min" in words_of(lists)
    assert "selected" in lists.text.partition('value="harborview"')[2].partition(">")[0]


def test_orange_countys_form_takes_sex_injuries_and_weak_pulse(hospitals, clock):
    region = make_region("orange", "orange-county", ["tacoma"], "Pierce")
    crash, medic = Caller(region, "control", "tacoma").activate(), Person(region, "scene")
    details = {"sexes": "f", "injuries": "Flail chest", "weak_pulses": 1, "needs": ["trauma"]}

    medic.does(crash, "load", unit="Care 12", mode="als", red=1, **details)

    assert (
        Caller(region, "receiver", "madigan")
        .inbox("inbound")[0]["text"]
        .endswith("immediate, F, trauma victim, weak pulse or systolic under 90, Flail chest.")
    )


def test_correcting_33_to_3_offers_no_place_twice(crash, control, madigan, nurse, auditor):
    said = nurse.does(crash, "tally?hospital=madigan", red=33, yellow=5, green=10)
    assert "33 red is a great many" in said
    for _ in range(3):
        control.send(crash, "red", requested="madigan")
    madigan.acknowledge_all()

    nurse.does(crash, "correct-tally?hospital=madigan", red=3, yellow=5, green=10)
    assert control.sheet(crash)["madigan"]["remaining"]["red"] == 0
    madigan.tally(crash, 2, correction=True)
    assert control.sheet(crash)["madigan"]["remaining"]["red"] == -1

    assert any("over tally by 1 red" in each["text"] for each in control.inbox("escalation"))
    log = auditor.try_get(f"{crash}exports/activity.csv").content.decode()
    assert "Madigan had meant 3 red, 5 yellow, 10 green, not 33 red" in log
    body = {"hospital": "st-clare", "red": 1, "yellow": 1, "green": 1, "correction": True}
    assert control.try_post(f"{crash}tallies/", body).status_code == 409


def test_the_wall_keeps_an_ended_incidents_patient_but_not_its_stand_down(
    crash, control, madigan, wall, clock
):
    load = control.send(crash, "red", requested="madigan")
    control.post(f"{crash}end/")
    assert "Derailment has ended" in wall.reads("receiving/")
    clock.advance(seconds=5)
    control.activate(name="Fire")

    madigan.post(f"loads/{load['id']}/arrive/")

    assert "And 1 from Derailment" in wall.reads("receiving/")
    assert "Derailment has ended" not in wall.reads("receiving/")


def test_a_loads_dialog_says_what_is_wrong_now_and_a_lifted_closure_leaves_no_card(
    crash, control, nurse
):
    load = control.send(crash, "red", requested="madigan")
    nurse.does(crash, "close?hospital=madigan", what="closed", reason="Flooded")
    assert "Madigan, which is closed" in nurse.reads(f"{crash}do/divert/?load={load['id']}")
    assert "Madigan is closed." in nurse.reads(crash)

    nurse.does(crash, "reopen?hospital=madigan", what="closed")

    assert "Madigan is closed." not in nurse.reads(crash)


def test_control_sees_before_she_sends_that_the_scene_has_entered_the_unit(crash, scene, nurse):
    scene.send(crash, "red", unit="Medic 4")

    def advice(unit):
        typed = {"unit": unit, "red": 1, "mode": "als"}
        return words_of(nurse.client.post(f"/{crash}advice/", typed))

    assert "Entered already: Medic 4 to Madigan" in advice("medic 4")
    assert "Entered already" not in advice("Medic 5")


def test_the_phone_shows_a_units_answer_however_its_name_is_spaced(crash, scene, medic):
    scene.send(crash, "red", unit="Medic 44")

    shown = medic.reads(f"{crash}?unit=medic44")

    assert shown.count("Medic 44") > medic.reads(f"{crash}?unit=medic45").count("Medic 44")


def test_a_reds_trouble_comes_before_an_earlier_incidents_yellow(crash, control, nurse):
    send_to(control, crash, "st-clare", "yellow", unit="Medic 1")
    second = control.activate(name="Fire", latitude=47.2)
    send_to(control, second, "st-clare", "red", unit="Medic 2")

    control.post(f"{second}tallies/", hospital="st-clare", closed=True, reason="Flood")
    actions.tick()

    page = nurse.reads(second)
    assert page.index("Medic 2 with 1 red is bound") < page.index("Medic 1 with 1 yellow is bound")


def test_a_great_many_red_walk_ins_are_questioned(crash, wall):
    said = wall.does(crash, "walk-ins?hospital=madigan", red=100)

    assert "100 red is a great many. If it is a slip: Too many walk-ins." in said


def test_a_correction_says_when_it_has_changed_the_destination(control, nurse):
    crash = control.activate(latitude=47.1543, longitude=-122.5020)
    action = f"correct?load={control.send(crash, 'green')['id']}"

    def correct(**values):
        response = nurse.tries(crash, action, **opened(nurse, crash, action) | values)
        return response["HX-Trigger"]

    assert "NEW DESTINATION" not in correct(green=2)
    assert "NEW DESTINATION. 1 red" in correct(green=0, red=1)
    assert ringing(control, "New destination")
    nurse.does(crash, action.replace("correct", "divert"), destination="st-peter", reason="Mine")
    assert not ringing(control, "New destination")


@pytest.mark.parametrize("ages", [[6], [6, 9]])
@pytest.mark.parametrize("added", ["child", "adult"])
def test_a_correction_asks_the_age_of_whoever_joins_a_child(
    crash, control, scene, medic, ages, added
):
    children = [{"triage": "red", "age": age} for age in ages]
    load = move(scene, send_to(control, crash, "mary-bridge", *children), "depart")
    action = f"correct?load={load['id']}"
    form = opened(medic, crash, action) | {"red": len(ages) + 1}
    form |= {f"patient_{number}": "red" for number in (1, 2)}
    assert "Say which." in words_of(medic.tries(crash, action, **form))

    medic.tries(crash, action, **form, added=added)

    now, turned = scene.get(f"loads/{load['id']}/"), added == "adult"
    assert now["counts"]["red"] == len(ages) + 1
    assert (now["destination"] != "mary-bridge") == turned
    assert [each["alarm"] for each in scene.inbox("diverted")] == [True] * turned


def test_a_correction_of_colors_asks_who_is_who(crash, control, nurse):
    aboard = {"triage": "yellow", "tag": "V55", "age": 55}, {"triage": "green", "age": 9}
    action = f"correct?load={control.send(crash, *aboard)['id']}"
    form = opened(nurse, crash, action) | {"red": 1, "yellow": 1, "green": 0}

    asked = words_of(nurse.tries(crash, action, **form, patient_1="yellow", patient_2="green"))
    nurse.tries(crash, action, **form, patient_1="red", patient_2="yellow")

    assert "Say who is who below, to make 1 red, 1 yellow." in asked
    assert "Patient 1, tag V55, age 55" in asked
    patients = control.all(f"{crash}patients/")
    assert [(each["age"], each["triage"]) for each in patients] == [(55, "red"), (9, "yellow")]


@pytest.mark.parametrize(("said", "gives"), [("red", counts(1, 1)), ("off", counts(0, 1))])
def test_the_counts_follow_a_correction_of_one_patient(crash, control, nurse, said, gives):
    load = control.send(crash, {"triage": "yellow", "age": 55}, "green")
    action = f"correct?load={load['id']}"

    nurse.tries(crash, action, **opened(nurse, crash, action), patient_1="yellow", patient_2=said)

    assert control.all(f"{crash}loads/")[0]["counts"] == gives


def test_a_load_that_was_not_decontaminated_after_all_is_corrected_at_once(control, nurse):
    leak = control.activate(contaminated=True)
    load = control.send(leak, *[{"triage": "yellow", "deconned": True}] * 2)
    action = f"correct?load={load['id']}"
    form = opened(nurse, leak, action)

    del form["deconned"]
    nurse.tries(leak, action, **form)

    assert [each["deconned"] for each in control.all(f"{leak}patients/")] == [False, False]


def test_a_wall_ends_its_diversion_without_leaving_the_incident(crash, control, madigan, wall):
    madigan.post("hospitals/madigan/status/", status="diverting", reason="Full")

    said = wall.does(crash, "reopen?hospital=madigan", what="diverting")

    assert said == "Madigan is no longer diverting."
    assert not control.sheet(crash)["madigan"]["diverting"]


def test_of_several_things_that_are_down_none_is_chosen_for_her(crash, wall):
    wall.does(crash, "close?hospital=madigan", what="ct", reason="Tube")
    assert opened(wall, crash, "reopen?hospital=madigan")["what"] == "ct"

    wall.does(crash, "close?hospital=madigan", what="closed", reason="Fire")

    assert "what" not in opened(wall, crash, "reopen?hospital=madigan")


def test_a_loads_form_says_which_care_its_hospital_has_lost(crash, control, nurse, wall):
    load = send_to(control, crash, "madigan", "red")

    wall.does(crash, "close?hospital=madigan", what="ct", reason="Tube")

    form = nurse.reads(f"{crash}do/divert/?load={load['id']}")
    assert "lacks care that it needs. Madigan has no CT." in form


def test_ending_names_those_who_would_be_left_behind(control, nurse, st_clare):
    crash = control.activate(estimate={"red": 9})
    st_clare.post(f"{crash}walk-ins/", red=2)

    asked = nurse.reads(f"{crash}do/end/")

    assert "Still expected from the scene: 9 red." in asked
    assert "St. Clare is not a trauma center, and holds 2 red." in asked


def test_a_closure_is_said_on_departing_and_is_the_reason_to_divert(crash, control, nurse, medic):
    load = control.send(crash, "red", unit="Medic 4")["id"]
    control.post(f"{crash}outages/", hospital="madigan", reason="Flooded")
    closed = "Medic 4 with 1 red is bound for Madigan, which is closed."

    assert "Medic 4 cannot go to Madigan now." in medic.reads(crash)
    departed = medic.tries(crash, f"depart?load={load}")

    assert closed in departed["HX-Trigger"]
    assert 'value="Madigan is closed."' in nurse.client.get(f"/{crash}do/divert/?load={load}").text


@pytest.mark.parametrize("action", ["load", "divert", "transfer"])
def test_control_is_asked_before_a_load_goes_to_a_hospital_that_has_closed(
    crash, control, nurse, madigan, action
):
    load = send_to(control, crash, "st-clare", "red")
    said = {"unit": "Medic 9", "mode": "als", "destination": "madigan", "reason": "Mine"}
    if action == "transfer":
        move(control, load, "arrive")
        said["patients"] = [each["id"] for each in control.all(f"{crash}patients/")]
    action += {"load": "?", "divert": f"?load={load['id']}", "transfer": "?hospital=st-clare"}[
        action
    ]
    form = opened(nurse, crash, action) | said | {"red": 1}
    madigan.post(f"{crash}tallies/", closed=True, reason="Fire")

    asked = nurse.tries(crash, action, **form)

    assert "Not sent: Madigan is CLOSED." in words_of(asked)
    assert madigan.inbox("inbound") == []
    nurse.tries(crash, action, **form | {"despite": Inputs(asked).values["despite"]})
    assert len(madigan.inbox("inbound")) == 1


def test_a_diversion_goes_to_the_hospital_that_was_shown_or_nowhere(crash, control, nurse, madigan):
    load = send_to(control, crash, "st-clare", "red")
    action = f"divert?load={load['id']}"
    form = opened(nurse, crash, action) | {"destination": "", "reason": "Better"}
    assert form["advised"] == "madigan"
    madigan.tally(crash, 0)

    asked = nurse.tries(crash, action, **form)

    assert "the choices have changed" in words_of(asked)
    assert control.get(f"loads/{load['id']}/")["destination"] == load["destination"]
    assert not recorded("load_diverted")
    form = Inputs(asked).values | {"destination": ""}
    nurse.tries(crash, action, **form)
    assert [each["decision"]["destination"] for each in recorded("load_diverted")] == [
        form["advised"]
    ]


def test_a_stale_diversion_does_not_undo_controls_choice_unasked(region, crash, control, scene):
    load, medic = scene.send(crash, "red", unit="Medic 41"), Person(region, "scene")
    action = f"divert?load={load['id']}"
    control.post(f"{crash}tallies/", hospital="madigan", closed=True, reason="Fire")
    stale = opened(medic, crash, action)
    control.post(f"loads/{load['id']}/divert/", destination="capital", reason="A surgeon accepts")

    asked = medic.tries(crash, action, **stale)

    assert "Not sent: someone has just changed it. Medic 41 to Capital" in words_of(asked)
    assert control.get(f"loads/{load['id']}/")["destination"] == "capital"
    medic.tries(crash, action, **Inputs(asked).values | {"destination": ""})
    assert ringing(control, "Medic 41 no longer goes to Capital, which control chose.")


def test_a_unit_that_waits_at_another_scene_is_asked_about(crash, control):
    waiting, other = control.send(crash, "red", unit="Medic 7"), control.activate(name="Leak")
    control.send(crash, "red", unit="Medic 8")
    control.post(f"loads/{waiting['id']}/depart/")

    assert warned(control.send(other, "red", unit="medic 8"), "Is this the right incident?")
    assert not warned(control.send(other, "red", unit="Medic 7"), "Is this the right incident?")


@pytest.mark.parametrize("is_live", [False, True])
def test_a_hospital_is_told_what_control_enters_on_the_status_board(control, region, is_live):
    capital, path = Caller(region, "receiver", "capital"), "hospitals/capital/status/"
    wall = Person(region, "receiver", "capital")
    if is_live:
        control.tally(control.activate(), 2, hospital="capital")
    capital.post(path, status="closed", reason="Fire")
    assert "Control has entered" not in wall.reads("receiving/")

    control.post(path, status="open")

    assert "Control has entered that Capital is open again." in wall.reads("receiving/")
    assert bool(ringing(capital, "is open again")) == is_live
    capital.post(path, status="closed", reason="Fire")
    assert "Control has entered" not in wall.reads("receiving/")


def test_a_stale_diversion_asks_about_care_that_was_lost_meanwhile(crash, control, nurse):
    load = send_to(control, crash, "st-peter", "red")
    action, choice = f"divert?load={load['id']}", {"destination": "madigan", "reason": "Nearer"}
    stale = opened(nurse, crash, action)
    control.post(f"{crash}outages/", hospital="madigan", lost="ct", reason="Broken")

    asked = nurse.tries(crash, action, **stale | choice)

    assert "Not sent: Madigan has no CT now." in words_of(asked)
    assert control.get(f"loads/{load['id']}/")["destination"] == "st-peter"
    nurse.tries(crash, action, **Inputs(asked).values | choice)
    assert control.get(f"loads/{load['id']}/")["destination"] == "madigan"
