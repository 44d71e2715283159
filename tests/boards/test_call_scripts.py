"""The words to say on the phone."""

import pytest

from apps.incidents.models import Event
from apps.regions.models import Hospital
from tests.boards.calling import line_of, lines, press
from tests.boards.conftest import Person
from tests.cast import Caller, make_region
from tests.incidents.stories import move, ringing, send_to


def test_the_script_says_which_color_the_child_is(crash, control, nurse):
    send_to(control, crash, "madigan", "red", {"triage": "yellow", "age": 6}, unit="Medic 6")

    assert lines(nurse, crash)[0].script[0] == "Medic 6, 1 red, 1 yellow (a child), 16 minutes."


def test_a_stand_down_is_read_out_with_what_is_still_coming_now(crash, control, nurse):
    first, _ = (control.send(crash, "red") for _ in range(2))
    control.post(f"{crash}end/")

    move(control, first, "arrive")

    assert lines(nurse, crash)[0].script[-1].endswith("down yet. Still coming to you: 1 load.")


def test_the_script_takes_back_a_stand_down(crash, control, nurse):
    control.post(f"{crash}end/")
    control.post(f"{crash}reopen/")

    assert lines(nurse, crash)[0].script[0] == "Derailment is NOT over."


def test_the_script_counts_children(crash, control, nurse):
    send_to(control, crash, "mary-bridge", *[{"triage": "red", "age": 5}] * 2)

    assert "2 red, 2 children" in lines(nurse, crash)[0].script[0]


def test_the_script_says_whether_it_is_a_drill(control, nurse):
    drill = control.activate(drill=True)
    assert lines(nurse, drill)[0].script[0] == "This is a DRILL."

    control.post(f"{drill}make-real/")

    assert lines(nurse, drill)[0].script[0] == "This is NOT a drill."


def test_a_call_to_a_closed_hospital_says_that_a_tally_opens_it(control, nurse, clock):
    control.post("hospitals/capital/status/", status="closed", reason="Lockdown")
    crash = control.activate()
    control.post(f"{crash}polls/", hospitals=["capital"])

    [line] = [each for each in lines(nurse, crash) if each.hospital == "capital"]

    assert "You are marked closed" in line.script[-1]
    assert "It is CLOSED" in nurse.reads(f"{crash}do/call/?hospital=capital")
    said = nurse.does(crash, "call?hospital=capital", red=0, yellow=0, green=5)
    assert "It was CLOSED, and this opens it again." in said


def test_a_call_about_a_load_says_what_the_hospital_is_marked_as_lacking(crash, control, nurse):
    control.post(f"{crash}outages/", hospital="madigan", lost="ct", reason="Down")
    control.tally(crash, 5, hospital="madigan")
    send_to(control, crash, "madigan", "green")

    [line] = [each for each in lines(nurse, crash) if each.hospital == "madigan"]

    assert line.script[-1].startswith("You are marked")


def test_a_script_says_that_it_corrects_an_earlier_call(crash, control, nurse):
    load = send_to(control, crash, "madigan", "red", unit="Medic 1")
    press(nurse, lines(nurse, crash)[0], "Record the call", key="a")

    move(control, load, "correct", unit="Medic 3")

    assert lines(nurse, crash)[0].script[0] == (
        "Correction: not Medic 1 with 1 red. Medic 3, 1 red, 16 minutes."
    )


def test_a_center_that_is_asked_for_more_is_told_why(control, nurse):
    crash = control.activate(total=60)
    control.tally(crash, 1, hospital="madigan")

    send_to(control, crash, "madigan", "red")

    assert "Your red places are all taken" in " ".join(line_of(nurse, crash, "madigan").script)


def test_the_caller_is_shown_what_the_plan_keeps_from_the_hospital(hospitals):
    region = make_region(plan="standard-tally")
    control, nurse = Caller(region, "control", "st-peter"), Person(region, "control", "st-peter")
    crash = control.activate()

    send_to(control, crash, "madigan", {"triage": "red", "age": 6})

    line = line_of(nurse, crash, "madigan")
    assert line.detail.endswith("The plan leaves out of these words: a child.")
    assert "child" not in " ".join(line.script)
    assert "of these words: a child." in nurse.reads(f"{crash}do/call/?hospital=madigan")


def test_a_unit_that_is_coming_after_all_is_not_called_off(crash, control, nurse, madigan):
    for unit in ("Medic 50", "Medic 51"):
        move(control, send_to(control, crash, "madigan", "yellow", unit=unit), "cancel")

    send_to(control, crash, "madigan", "red", unit="medic 50")

    assert ringing(madigan, "Do not expect it") == [
        "Medic 51 with 1 yellow is canceled. Do not expect it."
    ]
    script = nurse.reads(f"{crash}do/call/?hospital=madigan")
    assert "In place of its earlier load: medic 50, 1 red" in script


def test_a_weak_pulse_reaches_the_wall_the_script_and_the_dialog_but_not_the_record(
    crash, control, madigan, nurse, wall
):
    load = send_to(control, crash, "madigan", "red")
    madigan.acknowledge_all()

    control.post(f"patients/{load['patients'][0]['id']}/", weak_pulse=True)
    send_to(control, crash, "tacoma", {"triage": "red", "weak_pulse": True}, unit="Medic 7")

    assert ringing(madigan, "1 red: weak pulse or systolic under 90.")
    assert "1 red: weak pulse or systolic under 90." in wall.reads("receiving/")
    assert "Medic 7, 1 red, weak pulse or systolic under 90, " in nurse.reads(crash)
    assert "Aboard: weak pulse" in nurse.reads(f"{crash}do/divert/?load={load['id']}")
    assert not Event.objects.filter(body__contains='"weak_pulse":').exists()


@pytest.mark.parametrize("why", ["never polled", "two incidents"])
def test_a_call_names_the_incident_if_the_hospital_could_mistake_it(crash, control, nurse, why):
    load = send_to(control, crash, "st-clare", "red", unit="Medic 23")
    there = "overlake" if why == "never polled" else "madigan"
    if why == "never polled":
        control.post(f"{crash}end/")
    else:
        control.activate(name="Leak", kind="exposure")
        nurse.does(crash, "told?hospital=madigan")

    move(control, load, "divert", destination=there, reason="A center")

    [line] = [it for it in lines(nurse, crash) if it.hospital == there and not it.elsewhere]
    assert line.script[0].startswith("From Derailment: trauma")
    assert line.script[1].startswith("Medic 23, 1 red")


def test_a_hospital_that_must_be_phoned_keeps_the_details_of_what_is_wrong_there(
    crash, control, nurse
):
    red = {"triage": "red", "age": 3, "weak_pulse": True}
    [patient] = send_to(control, crash, "st-clare", red)["patients"]
    move(control, {"id": patient["load"]}, "arrive")

    [line] = [each for each in lines(nurse, crash) if each.hospital == "st-clare"]

    assert "Record the call" in [each.label for each in line.offers]
    assert "holds 1 red. With a weak pulse: 1. Children: 1." in " ".join(line.script)


def test_a_stand_down_is_not_taken_for_another_hospital_at_the_same_number(crash, control, nurse):
    Hospital.objects.filter(pk__in=["madigan", "st-clare"]).update(phone="253-555-0199")
    control.tally(crash, 3, hospital="st-clare")
    send_to(control, crash, "madigan", "red")

    control.post(f"{crash}end/")

    [line] = [each for each in lines(nurse, crash) if each.hospital == "st-clare"]
    assert line.script == [
        "This is for St. Clare ONLY, not Madigan at the same number.",
        "Stand down: Derailment has ended. Expect no more.",
        "Madigan must NOT stand down.",
    ]


def test_the_question_of_decon_outlasts_the_poll(control, nurse):
    leak = control.activate(contaminated=True)
    send_to(control, leak, "madigan", "red")

    control.post(f"{leak}end/")

    assert "Can you decontaminate them?" in nurse.reads(leak)
