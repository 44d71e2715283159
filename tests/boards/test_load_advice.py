"""What a load's answer and its dialog advise, and that it is still true."""

import pytest

from apps.incidents import actions
from apps.incidents.models import Incident, Load
from apps.regions.models import Hospital
from tests.boards.conftest import words_of
from tests.incidents.stories import add, send_to


@pytest.mark.parametrize(("hospital", "is_best"), [("madigan", True), ("st-clare", False)])
def test_a_loads_dialog_says_when_it_is_best_left_alone(crash, control, nurse, hospital, is_best):
    load = control.send(crash, "red", destination=hospital, reason="Nearest")

    dialog = nurse.reads(f"{crash}do/divert/?load={load['id']}")

    assert ("would leave it as it is" in dialog) == is_best


@pytest.mark.parametrize("lost", [None, "ct", "trauma"])
def test_controls_answer_goes_when_its_hospital_closes_or_loses_care(crash, control, nurse, lost):
    def stands(unit):
        said = Load.objects.get(unit=unit).spoken
        return nurse.client.post(f"/{crash}advice/", {"said": said}).status_code == 204

    send_to(control, crash, "madigan", "red", unit="Before")
    assert stands("Before")

    madigan = Hospital.objects.get(pk="madigan")
    actions.close(control.actor, Incident.objects.get(), hospital=madigan, lost=lost, reason="Fire")
    send_to(control, crash, "madigan", "red", unit="Knowingly")

    assert (stands("Before"), stands("Knowingly")) == (False, True)


def test_a_far_choice_says_that_its_places_are_a_guess(crash, control, nurse):
    Hospital.objects.exclude(pk="harborview").update(receives=False)
    control.post(f"{crash}polls/", hospitals=["harborview"])

    def choices():
        return nurse.client.post(f"/{crash}advice/", {"red": 1, "mode": "als"}).text

    assert "A long way, and it has given no tally" in choices()
    control.tally(crash, 5, hospital="harborview")
    assert "A long way" not in choices()


def test_controls_answer_becomes_the_stops_of_a_bus_that_is_split(crash, control, nurse):
    bus = control.send(crash, *["green"] * 18, unit="Bus 9", mode="bus")
    control.post(f"loads/{bus['id']}/split/")
    first, second = control.all(f"{crash}loads/")

    answer = nurse.client.post(f"/{crash}advice/", {"said": bus["spoken"]})

    said = answer.context["said"].splitlines()[0]
    assert said.startswith(f"Bus 9 to {first['destination_name']}, ")
    assert f"with 10 green. THEN to {second['destination_name']}, " in said
    assert "Split it" not in words_of(answer)
    assert nurse.client.post(f"/{crash}advice/", {"said": said}).status_code == 204
    assert "is split already" in control.try_post(f"loads/{bus['id']}/split/").text


def test_a_loads_dialog_does_not_contradict_the_alarm_that_opens_it(control, nurse):
    Hospital.objects.update(receives=False)
    add("town", 47.2, -122.676)
    add("city", 47.45, -122.676, trauma_level=3)
    crash = control.activate(total=0)
    control.tally(crash, 5, hospital="town")
    control.tally(crash, 0, hospital="city")
    load = control.send(crash, "red")
    control.post(f"loads/{load['id']}/depart/")
    control.tally(crash, 1, hospital="city")

    dialog = nurse.reads(f"{crash}do/divert/?load={load['id']}")

    assert "City has room for 1 red. Not bound for a trauma center" in dialog
    assert "would leave it as it is" not in dialog


def test_the_scene_is_not_told_to_undo_controls_choice_of_a_childrens_hospital(
    crash, control, medic
):
    family = [{"triage": "red", "age": age} for age in (7, 35)]
    load = send_to(control, crash, "mary-bridge", *family)

    dialog = medic.client.get(f"/{crash}do/divert/?load={load['id']}")

    assert "cannot go" not in medic.reads(crash)
    assert "may be turned away" in medic.reads(crash)
    assert "Control chose this hospital" in words_of(dialog)
    assert "checked" not in dialog.text


def test_a_load_that_is_well_bound_has_no_other_hospital_called_the_soonest(crash, control, nurse):
    load = control.send(crash, "red")

    dialog = nurse.reads(f"{crash}do/divert/?load={load['id']}")

    choices = dialog.partition("The plan would leave it as it is")[2]
    assert "the best of the others" in choices
    assert "in rotation" not in choices
    assert "soonest right care" not in choices


def test_the_scene_reads_why_its_hospital_is_diverting(crash, control, madigan, medic):
    madigan.post("hospitals/madigan/status/", status="diverting", reason="No doctor until 10")

    load = control.send(crash, "red", requested="madigan")

    card = medic.reads(f"{crash}?load={load['id']}")
    assert "Madigan is diverting: No doctor until 10" in card
    assert "Madigan is diverting." not in card


def test_the_scenes_card_stops_saying_that_nobody_has_control(scene, control, medic):
    crash = scene.activate()
    card = f"{crash}?load={scene.send(crash, 'red')['id']}"
    assert "this is the fallback" in medic.reads(card)

    control.post(f"{crash}accept/")

    assert "this is the fallback" not in medic.reads(card)
