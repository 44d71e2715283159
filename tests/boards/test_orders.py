"""What must be passed on to a crew: it names the right one, and nothing lesser hides it."""

import re

import pytest

from apps.core.text import DRILL
from apps.incidents.models import Load, Patient
from apps.regions.models import Hospital
from tests.boards.conftest import words_of
from tests.incidents.stories import move, ringing, send_to, transfer, walked_in


def tasks_on(person, path):
    return person.client.get(f"/{path}").context["tasks"]


@pytest.mark.parametrize("was_acknowledged", [False, True])
@pytest.mark.parametrize("who", ["control", "scene"])
def test_a_diversion_rings_again_when_its_unit_is_corrected(
    crash, control, scene, was_acknowledged, who
):
    load = scene.send(crash, "red", unit="Medic 60")
    move(control, load, "divert", destination="tacoma", reason="Neuro")
    if was_acknowledged:
        scene.acknowledge_all()

    {"control": control, "scene": scene}[who].post(f"loads/{load['id']}/correct/", unit="Medic 66")

    assert not ringing(scene, "Medic 60 to")
    assert ringing(
        scene, "not Medic 60 with 1 red. Medic 66 has 1 red. New destination: Medic 66 to"
    )


def test_a_corrected_unit_that_was_never_diverted_rings_no_sender(crash, control, scene):
    load = scene.send(crash, "red", unit="Medic 60")

    control.post(f"loads/{load['id']}/correct/", unit="Medic 66")

    assert not ringing(scene, "Medic 6")


def test_a_transfers_order_no_longer_names_one_who_was_taken_off(crash, control, st_clare):
    first, second = walked_in(crash, st_clare, red=2)
    load = transfer(control, crash, [first, second])
    assert ringing(st_clare, "It takes Patients 1 and 2.")

    control.post(f"loads/{load['id']}/correct/", without=[first])

    assert not ringing(st_clare, "Patients 1 and 2")
    assert ringing(st_clare, "It takes Patient 2 from St. Clare.")


def test_a_correction_that_turns_a_transfer_leaves_one_order(crash, control, st_clare):
    child, adult = walked_in(crash, st_clare, red=2)
    Patient.objects.filter(pk=child).update(age=6)
    load = transfer(control, crash, [child, adult])
    assert ringing(st_clare, "to Madigan")

    load = move(control, load, "correct", without=[adult])

    assert load["destination"] == "mary-bridge"
    assert ringing(st_clare, "It has 1 red. It takes Patient 1.")
    assert not ringing(st_clare, "to Madigan")


def test_control_is_not_told_to_radio_that_a_real_load_is_canceled(crash, control, scene, clock):
    move(scene, scene.send(crash, "red", "red", unit="Medic 4"), "depart")
    move(control, control.send(crash, "red", unit="Medic 4"), "cancel", reason="Entered twice")

    clock.advance(seconds=60)

    assert ringing(control, "this word of Medic 4 for 1 min: Medic 4 STILL GOES, with 2 red")


def test_no_load_is_turned_for_a_closure_that_is_over(crash, control, madigan, nurse):
    load = send_to(control, crash, "madigan", "red")
    madigan.post(f"{crash}outages/", reason="A slip")
    form = nurse.client.get(f"/{crash}do/divert/?load={load['id']}").text
    said = dict(re.findall(r'name="(advised|bound_for|troubles)" value="(.*?)"', form))
    madigan.tally(crash, 3)

    asked = nurse.tries(crash, f"divert?load={load['id']}", destination="", reason="Shut", **said)

    assert "no longer is. Look again" in words_of(asked)
    assert "The plan would leave it as it is" in words_of(asked)
    assert Load.objects.get().destination_id == "madigan"


@pytest.mark.parametrize(("lost", "state"), [({}, "is closed"), ({"lost": "ct"}, "has no CT")])
def test_a_hospital_is_rung_with_what_control_enters_of_it(crash, control, madigan, lost, state):
    control.post(f"{crash}outages/", hospital="madigan", reason="Fire", **lost)

    assert ringing(madigan, f"Control has entered that Madigan {state}.")


def test_that_stops_when_it_is_open_and_its_own_word_rings_nothing(crash, control, madigan):
    control.post(f"{crash}outages/", hospital="madigan", reason="Fire")

    madigan.tally(crash, 3)
    madigan.post(f"{crash}outages/", lost="ct", reason="Broken")

    assert not ringing(madigan, "Control has entered")


def test_the_alarm_that_a_center_has_room_opens_each_load_that_it_names(crash, control, nurse):
    Hospital.objects.exclude(pk__in=["madigan", "st-clare"]).update(receives=False)
    control.tally(crash, 0, hospital="madigan")
    first, second = (control.send(crash, "red", unit=unit) for unit in ("Medic 1", "Medic 2"))

    control.tally(crash, 4, hospital="madigan")

    (task,) = [each for each in tasks_on(nurse, crash) if "the latest first" in each.text]
    assert [each.label for each in task.offers] == ["Open Medic 2", "Open Medic 1", "Seen"]
    assert task.offers[0].url.endswith(f"divert/?load={second['id']}")
    assert task.offers[1].url.endswith(f"divert/?load={first['id']}")


def test_a_new_destination_comes_before_older_cancellations(crash, control, scene, medic):
    for _ in range(2):
        move(control, scene.send(crash, "red"), "cancel", reason="A slip")
    load = scene.send(crash, "yellow", unit="Medic 21")

    move(control, load, "divert", destination="tacoma", reason="Neuro")

    assert tasks_on(medic, crash)[0].text.startswith("New destination: Medic 21")


def test_a_reds_call_comes_after_a_closure_and_before_a_yellows_trouble(crash, control, nurse):
    send_to(control, crash, "st-clare", "yellow", unit="Aid 1")
    send_to(control, crash, "tacoma", "yellow", unit="Aid 2")
    send_to(control, crash, "madigan", "red")

    control.post(f"{crash}outages/", hospital="tacoma", lost="ct", reason="Broken")
    control.post(f"{crash}outages/", hospital="st-clare", reason="Fire")

    first = [each.text[:7] for each in tasks_on(nurse, crash)[:3]]
    assert first == ["Aid 1 w", "Madigan", "Aid 2 w"]


@pytest.mark.parametrize("mark", ["", DRILL])
def test_an_order_is_not_read_out_once_its_hospital_has_closed(control, medic, mark):
    crash = control.activate(drill=bool(mark))
    load = control.send(crash, "red", unit="Medic 12")
    control.post(f"loads/{load['id']}/divert/", destination="st-clare", reason="Nearer")
    assert "New destination: Medic 12 to St. Clare" in medic.reads(crash)

    control.post(f"{crash}tallies/", hospital="st-clare", closed=True, reason="Fire")

    assert "New destination" not in medic.reads(crash)
    assert f"{mark}Medic 12 was sent to St. Clare, but STOP: it is closed now." in medic.reads(
        crash
    )


@pytest.mark.parametrize(("minutes", "still_rings"), [(2, True), (15, False)])
def test_an_arrival_that_is_too_soon_stops_no_order(
    crash, control, scene, nurse, clock, minutes, still_rings
):
    load = send_to(control, crash, "st-clare", "red", unit="Medic 32")
    control.post(f"loads/{load['id']}/divert/", destination="madigan", reason="A center")
    clock.advance(minutes=minutes)

    control.post(f"loads/{load['id']}/arrive/")

    assert bool(ringing(scene, "New destination: Medic 32")) == still_rings
    assert ("acknowledged the diversion of Medic 32" in nurse.reads(crash)) == still_rings


@pytest.mark.parametrize("has_ended", [False, True])
@pytest.mark.parametrize("fact", ["is closed", "has no decon"])
def test_no_screen_passes_on_an_order_that_is_no_longer_true(
    control, medic, nurse, clock, fact, has_ended
):
    leak = control.activate(contaminated=True)
    load = send_to(control, leak, "st-peter", "red", unit="Medic 7")
    control.post(f"loads/{load['id']}/divert/", destination="capital", reason="Nearer")
    clock.advance(minutes=3)
    assert "Has decon" in medic.reads(leak)
    assert "the diversion of Medic 7 to Capital" in nurse.reads(leak)

    if fact == "is closed":
        control.post(f"{leak}outages/", hospital="capital", reason="Fire")
    else:
        control.post(f"{leak}decon/", hospital="capital", able=False)
    if has_ended:
        control.post(f"{leak}end/")

    for page in (medic.reads(leak), nurse.reads(leak)):
        assert f"Medic 7 was sent to Capital, but STOP: it {fact} now." in page
        assert "the diversion of Medic 7 to Capital" not in page
    banner = "cannot go to Capital now" if fact == "is closed" else "would find NO DECON at Capital"
    assert f"Medic 7 {banner}." in medic.reads(leak)
