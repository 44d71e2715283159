"""One line for each hospital to call: its order, and who is making the call."""

import pytest

from apps.incidents.models import Incident
from apps.incidents.queries.calls import call_list
from apps.notifications.presence import note_screens
from apps.regions.models import Hospital
from apps.review.history.record import Record
from apps.review.history.trips import trips_in
from tests.boards.calling import line_of, lines, press
from tests.cast import counts
from tests.incidents.stories import answer_for_all, move, recorded, red_left, send_to


def test_a_red_bound_for_a_hospital_with_no_screen_is_first_and_rings_at_once(
    crash, control, nurse
):
    send_to(control, crash, "st-clare", "green", unit="Aid 2")
    child = {"triage": "red", "age": 6, "needs": ["burn"]}
    send_to(control, crash, "madigan", "yellow", unit="Medic 30")
    send_to(control, crash, "madigan", child, unit="Medic 31")

    first, second = lines(nurse, crash)

    assert (first.text, first.phone, second.text) == ("Madigan", "253-555-0100", "St. Clare")
    assert first.script[:2] == [
        "Medic 31, 1 red, a child, burns, 16 minutes.",
        "Medic 30, 1 yellow, 16 minutes.",
    ]
    assert first.script[2].endswith("patients can you take?")
    assert (bool(first.alarm), bool(second.alarm)) == (True, False)


def test_a_patient_who_turns_red_on_the_way_is_called_in_as_a_red(crash, control, nurse):
    load = send_to(control, crash, "madigan", "yellow", unit="Medic 4")
    nurse.does(crash, "told?hospital=madigan")
    send_to(control, crash, "st-clare", "green", unit="Aid 2")

    control.post(f"patients/{load['patients'][0]['id']}/", triage="red")

    first, second = lines(nurse, crash)
    assert (first.text, bool(first.alarm), second.text) == ("Madigan", True, "St. Clare")
    assert first.script == [
        "Changed: Medic 4, 1 red, 16 minutes.",
        "One yellow on Medic 4 is now red.",
    ]
    assert not any(trip.acknowledged for trip in nurse.client.get(f"/{crash}").context["trips"])


def test_a_hospital_with_a_screen_is_listed_only_once_it_is_overdue(crash, control, nurse, clock):
    answer_for_all(control, crash)
    note_screens({"receiver:madigan": True})
    control.send(crash, "red", unit="Medic 4")
    assert lines(nurse, crash) == []

    clock.advance(minutes=2)
    note_screens({"receiver:madigan": True})

    [line] = lines(nurse, crash)
    assert (line.detail, line.script) == (
        "Not acknowledged for 2 min.",
        ["Medic 4, 1 red, 14 minutes if it has left, else 16 minutes or more."],
    )


def test_a_control_board_is_its_departments_screen_in_any_incident(crash, control, nurse):
    answer_for_all(control, crash)
    note_screens({"control:madigan": True, "receiver:madigan": False})

    control.send(crash, "red", unit="Medic 4")

    assert lines(nurse, crash) == []
    assert control.sheet(crash)["madigan"]["screen"] == "ready"


def test_one_entry_records_the_call_and_its_tally_but_not_a_load_that_came_meanwhile(
    crash, control, nurse
):
    control.send(crash, "red", unit="Medic 4")
    line = lines(nurse, crash)[0]
    control.send(crash, "red", unit="Medic 5")

    press(nurse, line, "Record the call", key="k", **counts(3, 4, 5))

    assert control.sheet(crash)["madigan"]["remaining"] == counts(2, 4, 5)
    assert lines(nurse, crash)[0].script == ["Medic 5, 1 red, 16 minutes."]
    assert recorded("call_made") == [{"hospital": "madigan", "reached": True}]


@pytest.mark.parametrize(("was_told", "left"), [(False, -1), (True, 2)])
def test_a_call_says_nothing_of_another_incidents_loads(crash, control, nurse, was_told, left):
    other = control.activate(latitude=47.2, longitude=-122.4)
    send_to(control, other, "madigan", "red", "red", "red")
    if was_told:
        theirs = next(each for each in lines(nurse, other) if each.hospital == "madigan")
        press(nurse, theirs, "Record the call", key="first", **counts(5, 5, 5))
    send_to(control, crash, "madigan", "red", unit="Medic 4")
    ours = next(each for each in lines(nurse, crash) if not each.elsewhere)

    press(nurse, ours, "Record the call", key="k", **counts(2, 4, 5))

    assert [red_left(control, each) for each in (crash, other)] == [left, left]


def test_everyone_sees_who_has_a_call_and_that_it_got_no_answer(
    crash, control, nurse, backup_nurse
):
    control.send(crash, "red")
    nurse.client.post("/at-screen/", {"name": "Second nurse"})

    press(nurse, lines(nurse, crash)[0], "I'm calling")

    line = lines(backup_nurse, crash)[0]
    assert "Second nurse" in line.detail
    assert (line.detail.endswith("is calling."), line.alarm) == (True, None)
    press(nurse, line, "No answer")
    assert lines(nurse, crash)[0].detail.startswith("No answer at 07:33 PST")


def test_the_sheet_and_the_call_list_say_what_a_hospital_may_not_be(control, nurse):
    Hospital.objects.filter(pk="madigan").update(second_listing=True)

    crash = control.activate()

    assert "Level II · may be only a building of another hospital" in nurse.reads(crash)
    assert lines(nurse, crash)[-1].detail.startswith("By the list, it may be only a building")


def test_a_call_that_was_taken_rings_for_a_new_red_and_lapses(crash, control, nurse, clock):
    send_to(control, crash, "madigan", "yellow")
    press(nurse, lines(nurse, crash)[0], "I'm calling")
    clock.advance(seconds=10)

    send_to(control, crash, "madigan", "red")

    assert lines(nurse, crash)[0].alarm
    clock.advance(minutes=3)
    assert "is calling" not in lines(nurse, crash)[0].detail


@pytest.mark.parametrize("with_another", [False, True])
def test_what_changes_during_a_call_is_not_taken_as_told(
    crash, control, nurse, clock, with_another
):
    load = send_to(control, crash, "madigan", "yellow", unit="Medic 4")
    nurse.does(crash, "told?hospital=madigan")
    if with_another:
        send_to(control, crash, "madigan", "green", unit="Aid 6")
    move(control, load, "divert", destination="st-clare", reason="A slip")
    press(nurse, next(it for it in lines(nurse, crash) if it.hospital == "madigan"), "I'm calling")
    clock.advance(seconds=20)
    move(control, load, "divert", destination="madigan", reason="Back again")

    [line] = [it for it in lines(nurse, crash) if it.hospital == "madigan"]
    assert "CHANGED since" in line.detail
    assert "CHANGED since" in nurse.reads(f"{crash}do/call/?hospital=madigan")
    press(nurse, line, "I told them")

    [line] = [it for it in lines(nurse, crash) if it.hospital == "madigan"]
    assert ("Medic 4" in line.script[0], "Aid 6" in " ".join(line.script)) == (True, False)
    press(nurse, line, "I told them")
    assert "madigan" not in [it.hospital for it in lines(nurse, crash)]


def test_a_hospital_with_no_screen_is_phoned_with_a_new_time_and_to_stand_down(
    crash, control, nurse
):
    load = send_to(control, crash, "madigan", "red", unit="Medic 1")
    [line] = [each for each in lines(nurse, crash) if each.hospital == "madigan"]
    press(nurse, line, "Record the call", key="one", red=1, yellow=1, green=1)
    assert "madigan" not in [each.hospital for each in lines(nurse, crash)]

    for minutes in (50, 60):
        control.post(f"{crash}travel-times/", hospital="madigan", ground=minutes)
    [line] = [each for each in lines(nurse, crash) if each.hospital == "madigan"]
    assert line.script[-1:] == ["Medic 1 is now due at 08:33 PST."] != line.script[-2:-1]

    control.post(f"loads/{load['id']}/arrive/")
    control.post(f"{crash}end/")
    [line] = lines(nurse, crash)  # St. Clare was never reached, and has nothing to stand down.
    assert line.script[-1] == "Stand down: Derailment has ended. Expect no more."
    assert line.alarm is None
    press(nurse, line, "I told them")
    assert lines(nurse, crash) == []


def test_the_best_and_nearest_hospitals_are_polled_by_phone_first(control, nurse, clock):
    crash = control.activate(total=60)

    called = [control.sheet(crash)[each.hospital] for each in lines(nurse, crash)]

    ranks = [(row["trauma_level"] not in {1, 2}, row["trauma_level"] != 3) for row in called]
    assert len(set(ranks)) > 1
    assert ranks == sorted(ranks)
    major = [row["minutes"]["ground"] for row in called if row["trauma_level"] in {1, 2}]
    assert major == sorted(major)


def test_a_tally_taken_outside_the_call_says_that_unheard_loads_count_against_it(
    crash, control, nurse
):
    assert "has not heard of" not in nurse.reads(f"{crash}do/tally/?hospital=madigan")
    send_to(control, crash, "madigan", "red", "red")

    assert "has not heard of" in nurse.reads(f"{crash}do/tally/?hospital=madigan")
    said = nurse.does(crash, "tally?hospital=madigan", red=4, yellow=0, green=0)
    assert said.endswith("It has not heard of 2 red, who count against that.")


def test_a_hospital_in_town_is_polled_by_phone_before_a_center_hours_away(crash, control, nurse):
    control.post(f"{crash}polls/", hospitals=["sacred-heart"])

    order = [each.hospital for each in lines(nurse, crash)]

    assert order.index("madigan") < order.index("st-clare") < order.index("sacred-heart")


@pytest.mark.parametrize("way_back", ["withdraw-tally", "withdraw-call"])
def test_a_call_recorded_on_the_wrong_hospital_is_to_be_made_again(crash, control, nurse, way_back):
    send_to(control, crash, "madigan", "red", unit="Medic 4")
    before = line_of(nurse, crash, "madigan").script
    press(nurse, line_of(nurse, crash, "madigan"), "Record the call", key="k", **counts(9, 9, 9))

    nurse.does(crash, f"{way_back}?hospital=madigan")

    line = line_of(nurse, crash, "madigan")
    assert (line.script, bool(line.alarm)) == (before, True)
    assert control.sheet(crash)["madigan"]["source"] == "pending"
    assert "Medic 4 → Madigan At the scene · not acknowledged" in nurse.reads(crash)
    assert "That call was to" not in nurse.reads(f"{crash}do/tally/?hospital=madigan")
    [trip] = trips_in(Record(Incident.objects.get()).entries)
    assert trip.acknowledged_in is None


def test_taking_back_a_call_repeats_only_what_is_still_true(crash, control, nurse, clock):
    answer_for_all(control, crash)
    clock.advance(seconds=5)
    gone, off, _ = (send_to(control, crash, "madigan", "red", unit=f"M{n}") for n in (1, 2, 3))
    move(control, off, "cancel")
    line = line_of(nurse, crash, "madigan")
    for _ in ("a double", "tap"):
        press(nurse, line, "I told them")
    move(control, gone, "divert", destination="tacoma", reason="Surgeon")

    nurse.does(crash, "withdraw-call?hospital=madigan")

    assert line_of(nurse, crash, "madigan").script == [
        "M3, 1 red, 16 minutes.",
        "M1 with 1 red is diverted. Do not expect it. The reason then: Surgeon",
        "M2 with 1 red is canceled. Do not expect it.",
    ]
    assert control.sheet(crash)["madigan"]["source"] == "reported"


def test_a_call_stays_in_place_for_whoever_makes_it(crash, control, nurse, backup_nurse):
    send_to(control, crash, "madigan", "red")
    send_to(control, crash, "tacoma", "red")

    press(nurse, lines(nurse, crash)[0], "I'm calling")

    assert [lines(each, crash)[0].hospital for each in (nurse, backup_nurse)] == [
        "madigan",
        "tacoma",
    ]


def test_no_answer_puts_a_call_off_only_until_there_is_more_to_say(crash, control, nurse, clock):
    send_to(control, crash, "madigan", "red")
    send_to(control, crash, "tacoma", "red")
    nurse.tries(crash, "no-answer?hospital=madigan")
    assert lines(nurse, crash)[0].hospital == "tacoma"

    clock.advance(seconds=20)
    send_to(control, crash, "madigan", "red")

    assert lines(nurse, crash)[0].hospital == "madigan"


def test_the_call_for_more_red_places_comes_before_first_polls(control, nurse):
    crash = control.activate(total=60)
    control.tally(crash, 1, hospital="tacoma")

    control.post(f"{crash}walk-ins/", hospital="tacoma", red=1)

    assert lines(nurse, crash)[0].hospital == "tacoma"


@pytest.mark.parametrize(
    ("by_phone", "contaminated", "is_still_to_call"),
    [(False, False, False), (True, False, True), (False, True, True)],
)
def test_a_tally_for_another_incident_does_not_tell_a_hospital_of_this_one(
    control, madigan, nurse, clock, by_phone, contaminated, is_still_to_call
):
    ours, other = control.activate(contaminated=contaminated), control.activate()
    clock.advance(seconds=5)

    (control if by_phone else madigan).tally(other, 4, hospital="madigan")

    to_call = {each.hospital for each in lines(nurse, ours) if not each.elsewhere}
    assert ("madigan" in to_call) == is_still_to_call


def test_a_call_taken_back_repeats_no_stand_down_of_an_incident_that_is_live_again(
    crash, control, nurse, madigan
):
    control.send(crash, "red")
    control.post(f"{crash}end/")
    press(nurse, line_of(nurse, crash, "madigan"), "I told them")
    control.post(f"{crash}reopen/")

    nurse.does(crash, "withdraw-call?hospital=madigan")

    assert madigan.kinds().count("stand_down") == 1


def test_a_late_hazard_is_phoned_first_to_those_who_have_its_patients(crash, control):
    move(control, send_to(control, crash, "centralia", "yellow"), "arrive")

    control.post(f"{crash}details/", contaminated=True)

    first, *others = call_list(Incident.objects.get())
    assert first.hospital.pk == "centralia"
    assert others


def test_with_no_control_the_scene_takes_a_tally_by_phone_and_can_take_it_back(
    scene, medic, nurse, clock
):
    crash = scene.activate()
    load = scene.send(crash, "red", unit="Medic 1")
    there, name = load["destination"], load["destination_name"]
    clock.advance(minutes=2)
    [line] = [each for each in lines(medic, crash) if each.hospital == there]

    press(medic, line, "Record the call", red=0, yellow=2, green=3)

    assert scene.sheet(crash)[there]["remaining"] == counts(0, 2, 3)
    assert f"{name} was NOT told" in medic.reads(f"{crash}do/divert/?load={load['id']}")
    medic.does(crash, f"withdraw-call?hospital={there}")
    assert scene.sheet(crash)[there]["source"] != "reported"
    nurse.does(crash, "accept")
    [line] = [each for each in lines(nurse, crash) if each.hospital == there]
    assert line.script[0].startswith("Medic 1, 1 red")
    assert "Control makes the calls now" in medic.tries(crash, f"told?hospital={there}").text


def test_with_no_control_a_reds_call_comes_first_for_the_scene_until_it_is_made(
    scene, medic, clock
):
    crash = scene.activate()
    there = scene.send(crash, "red")["destination"]
    for _ in range(2):  # At once, and when other alarms have come.
        assert medic.client.get(f"/{crash}").context["tasks"][0].hospital == there
        clock.advance(minutes=2)

    medic.does(crash, f"no-answer?hospital={there}")

    [line] = [each for each in lines(medic, crash) if each.hospital == there]
    assert line.detail.startswith("No answer at")
