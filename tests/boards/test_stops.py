"""A split bus's stops, and a transfer, as the screens show them."""

import re
from html import unescape

import pytest

from apps.incidents.models import Patient
from apps.regions.models import Hospital
from tests.boards.conftest import words_of
from tests.incidents.stories import heard, move, warned


def test_a_drill_is_made_real_and_a_bus_split_from_the_board(control, nurse):
    drill = control.activate(drill=True, total=0)
    nurse.does(drill, "make-real")
    assert "DRILL" not in nurse.reads(drill).partition("Needs you now")[0]

    answer = nurse.tries(drill, "load?inline=1", unit="Bus 1", mode="bus", green=22)
    assert re.search(r"Split it: \d+ to .+, \d+ to ", words_of(answer))
    [bus] = control.all(f"{drill}loads/")
    assert nurse.does(drill, f"split?load={bus['id']}").count("green: Bus 1") == 3


def test_the_phones_answer_for_a_split_bus_has_every_stop(control, scene, medic):
    crash = control.activate(total=0)
    bus = scene.send(crash, *["green"] * 22, mode="bus", unit="Bus 1")
    _, *later = scene.post(f"loads/{bus['id']}/split/")["results"]

    page = medic.reads(f"{crash}?unit=Bus+1")

    said = re.findall(r"Then (\d+).*? to .+?, (\d+) min\.", page)
    assert said == [(str(each["counts"]["green"]), str(each["eta_minutes"])) for each in later]


def test_the_phones_answer_for_a_split_bus_warns_of_its_later_stops(control, scene, medic):
    crash = control.activate(total=0)
    bus = scene.send(crash, *["green"] * 22, mode="bus", unit="Bus 1")
    *_, last = scene.post(f"loads/{bus['id']}/split/")["results"]

    page = medic.reads(f"{crash}?unit=Bus+1")

    assert last["warnings"]
    assert all(warning in page for warning in last["warnings"])


def test_a_bus_is_shown_the_split_that_its_button_would_make(control, scene, nurse):
    crash = control.activate(total=0)
    bus = scene.send(crash, *["green"] * 22, mode="bus", unit="Bus 1")
    [advised] = [each for each in bus["warnings"] if "Split it" in each]
    full = re.findall(r"green to (.+?) \(", advised)[1]
    [row] = [each for each in control.sheet(crash).values() if each["name"] == full]
    control.tally(crash, 0, 0, 0, hospital=row["id"])

    dialog = nurse.reads(f"{crash}do/divert/?load={bus['id']}")

    assert dialog.count("Split it: ") == 2
    assert f"green to {full}" not in dialog


def test_the_wall_flags_a_transfer_that_is_leaving_it(crash, control, madigan, wall):
    madigan.post(f"{crash}walk-ins/", green=3)
    ids = [each["id"] for each in madigan.all(f"{crash}patients/")]
    control.post(f"{crash}transfers/", unit="Bus 1", mode="bus", patients=ids)

    madigan.post(f"patients/{ids[0]}/", triage="red")

    assert "· needs an ambulance" in wall.reads("receiving/")


def test_the_wall_counts_those_whose_transfer_has_not_left(crash, control, madigan, wall):
    madigan.post(f"{crash}walk-ins/", yellow=3)
    first, *_ = madigan.all(f"{crash}patients/")
    load = control.post(f"{crash}transfers/", unit="T1", patients=[first["id"]])
    assert "Here: 2, and 1 waiting to leave" in wall.reads("receiving/")

    move(control, load, "depart")

    assert "waiting to leave" not in wall.reads("receiving/")


def test_the_choices_for_a_stop_show_the_minutes_that_it_would_get(control, nurse):
    crash = control.activate(total=0)
    bus = control.send(crash, *["green"] * 22, mode="bus", unit="Bus 1")
    *_, last = control.post(f"loads/{bus['id']}/split/")["results"]
    form = nurse.client.get(f"/{crash}do/divert/?load={last['id']}").context["form"]
    _, option = form.choices[0]

    moved = control.post(f"loads/{last['id']}/divert/", destination=option.hospital, reason="Shut.")

    direct = control.sheet(crash)[option.hospital]["minutes"]["ground"]
    assert option.minutes == moved["eta_minutes"] > direct


@pytest.mark.parametrize(("which", "open_stops"), [("all", 0), ("one", 2)])
def test_canceling_a_split_bus_asks_whether_it_is_the_whole_bus(
    crash, control, nurse, st_clare, which, open_stops
):
    st_clare.post(f"{crash}walk-ins/", green=30)
    ids = [each["id"] for each in st_clare.all(f"{crash}patients/")]
    bus = control.post(f"{crash}transfers/", unit="Bus 1", mode="bus", patients=ids)
    control.post(f"loads/{bus['id']}/split/")
    cancel = f"cancel?load={bus['id']}"
    assert "8, 9 and 10." in nurse.reads(f"{crash}do/divert/?load={bus['id']}")

    assert "Say whether it is the whole bus." in nurse.tries(crash, cancel).text
    said = nurse.does(crash, cancel, all_stops=which)

    statuses = [each["status"] for each in control.all(f"{crash}loads/")]
    assert (len(statuses), statuses.count("assigned")) == (3, open_stops)
    assert ("STILL GOING: Bus 1, stop 2" in said) == bool(open_stops)
    assert bool(heard(st_clare, "The bus STILL GOES")) == bool(open_stops)
    assert control.sheet(crash)["st-clare"]["walk_ins"]["green"] == 30 - 10 * open_stops


def test_counting_a_split_bus_again_says_that_the_form_is_one_stop(crash, control, nurse):
    bus = control.send(crash, *["green"] * 20, unit="Bus 1", mode="bus")
    control.post(f"loads/{bus['id']}/split/")
    others = "This is ONE STOP of the bus. Its other stops have 10 green."

    assert f"{others} Leave them out here." in nurse.reads(f"{crash}do/correct/?load={bus['id']}")
    recounted = control.post(f"loads/{bus['id']}/correct/", patients=[{"triage": "green"}] * 21)
    assert warned(recounted, f"{others} That makes 31 in all.")


def test_a_transfer_says_who_goes_and_where_they_lie_meanwhile(crash, control, st_clare, nurse):
    st_clare.post(f"{crash}walk-ins/", red=3)
    ids = [each["id"] for each in st_clare.all(f"{crash}patients/")]

    control.post(f"{crash}transfers/", unit="T1", patients=ids[1:])

    assert st_clare.inbox()[-1]["text"].splitlines()[0].endswith("It takes Patients 2 and 3.")
    assert "At St. Clare, going to Madigan" in nurse.reads(f"{crash}patients/")


def test_someone_is_taken_off_a_transfer(crash, control, st_clare, nurse):
    st_clare.post(f"{crash}walk-ins/", red=1, green=1)
    ids = [each["id"] for each in st_clare.all(f"{crash}patients/")]
    load = control.post(f"{crash}transfers/", unit="T1", patients=ids)

    said = nurse.does(crash, f"correct?load={load['id']}", unit="T1", mode="als", without=ids[1])

    assert said.startswith("1 red: T1 to Madigan")


def test_a_transfers_stops_are_retimed_when_its_red_is_taken_off(crash, control, st_clare):
    def minutes():
        return {each["id"]: each["eta_minutes"] for each in control.all(f"{crash}loads/")}

    st_clare.post(f"{crash}walk-ins/", green=30)
    ids = [each["id"] for each in st_clare.all(f"{crash}patients/")]
    bus = control.post(f"{crash}transfers/", unit="Bus 1", mode="bus", patients=ids)
    *_, last = control.post(f"loads/{bus['id']}/split/")["results"]
    as_split = minutes()
    worse = Patient.objects.filter(load=last["id"]).latest("pk").pk
    control.post(f"patients/{worse}/", triage="red")
    assert minutes()[last["id"]] < as_split[last["id"]]

    move(control, last, "correct", without=[worse])

    assert minutes() == as_split


def test_a_transfers_preview_has_the_warnings_that_its_answer_would(crash, control, madigan, nurse):
    madigan.post(f"{crash}walk-ins/", red=1)
    [patient] = madigan.all(f"{crash}patients/")
    Hospital.objects.exclude(pk__in=["madigan", "st-peter"]).update(receives=False)
    asked = {"patients": [patient["id"]], "mode": "als"}

    preview = nurse.client.post(f"/{crash}transfer/?hospital=madigan", asked)

    assert "That is a step down from Level II." in words_of(preview)


def test_control_is_given_the_number_of_the_hospital_that_has_the_patient(crash, madigan, nurse):
    madigan.post(f"{crash}walk-ins/", red=1)
    [patient] = madigan.all(f"{crash}patients/")
    madigan.post(f"{crash}transfers/", unit="T1", patients=[patient["id"]])

    madigan.post(f"patients/{patient['id']}/", triage="black")

    tasks = nurse.client.get(f"/{crash}").context["tasks"]
    assert [each.phone for each in tasks if "will not be going" in each.text] == ["253-555-0100"]


def test_the_board_keeps_reds_in_sight_until_their_transfer_has_left(crash, st_clare, nurse):
    st_clare.post(f"{crash}walk-ins/", red=2)
    ids = [each["id"] for each in st_clare.all(f"{crash}patients/")]
    load = st_clare.post(f"{crash}transfers/", unit="T2", patients=ids)
    assert "2 red may still be at St. Clare. Not marked as departed: T2." in nurse.reads(crash)

    move(st_clare, load, "depart")

    assert "may still be at" not in nurse.reads(crash)


def test_a_split_button_does_what_it_says_or_nothing(control, scene, nurse):
    crash = control.activate(total=0)
    bus = scene.send(crash, *["green"] * 22, mode="bus", unit="Bus 1")
    dialog = f"{crash}do/divert/?load={bus['id']}"
    stale = unescape(re.search(r'"(/[^"]+/split/[^"]+)"', nurse.client.get(f"/{dialog}").text)[1])
    control.tally(crash, 1, 1, 2, hospital=bus["destination"])

    refused = nurse.client.post(stale, headers={"HX-Request": "true"})

    assert "Bus 1 was NOT split" in words_of(refused)
    assert len(control.all(f"{crash}loads/")) == 1
    nurse.presses(dialog, "Split it: [^<]+?")
    assert len(control.all(f"{crash}loads/")) > 1


def test_those_in_surgery_are_offered_last_and_are_no_longer_asked_for(crash, st_clare, nurse):
    st_clare.post(f"{crash}walk-ins/", red=6)
    first, *waiting = [each["id"] for each in st_clare.all(f"{crash}patients/")]
    st_clare.post(f"{crash}move-requests/", patients=[first])

    st_clare.post(f"patients/{first}/", disposition="surgery")

    form = nurse.client.get(f"/{crash}do/transfer/?hospital=st-clare")
    assert form.context["form"].crowds == {"red": waiting}
    assert "Patient 6, red Patient 1, red, SURGERY" in words_of(form)
    assert "asks to move on" not in nurse.reads(crash)


def test_a_red_with_a_weak_pulse_is_offered_first_for_a_transfer(crash, st_clare, nurse):
    st_clare.post(f"{crash}walk-ins/", red=2)
    last = st_clare.all(f"{crash}patients/")[-1]["id"]
    st_clare.post(f"patients/{last}/", weak_pulse=True, injuries="Chest")

    form = nurse.reads(f"{crash}do/transfer/?hospital=st-clare")

    assert "Patient 2, red, weak pulse or systolic under 90, Chest Patient 1, red" in form
