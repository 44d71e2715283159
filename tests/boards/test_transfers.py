"""What changes between a transfer's form and its arrival."""

import re

import pytest
from django.urls import reverse

from apps.incidents.models import Load, Patient
from tests.boards.conftest import words_of
from tests.incidents.stories import move, ringing, transfer, walked_in, warned

ALS = {"mode": "als", "unit": "Medic 9"}


def test_a_transfer_goes_where_its_form_showed_or_nowhere(crash, control, st_clare, nurse):
    said = {"patients": walked_in(crash, st_clare, red=1)} | ALS
    preview = reverse("boards:transfer-advice", args=[crash.split("/")[1]])
    shown = nurse.client.post(f"{preview}?hospital=st-clare", said)
    assert re.search(r'"advised"\s+value="madigan"', shown.text)
    control.tally(crash, 0, hospital="madigan")

    asked = nurse.tries(crash, "transfer?hospital=st-clare", advised="madigan", **said)

    assert "no longer the one shown" in words_of(asked)
    assert not Load.objects.exists()
    assert re.search(r'"advised"\s+value="st-joseph"', asked.text)
    nurse.tries(crash, "transfer?hospital=st-clare", advised="st-joseph", **said)
    assert Load.objects.get().destination_id == "st-joseph"


def test_any_hospital_can_say_that_those_with_no_age_are_children(crash, st_clare, nurse):
    said = {"patients": walked_in(crash, st_clare, red=1)} | ALS

    nurse.tries(crash, "transfer?hospital=st-clare", children="child", **said)

    assert Load.objects.get().destination_id == "mary-bridge"


def test_each_form_names_the_childrens_hospital_that_an_adult_rules_out(crash, st_clare, nurse):
    child, adult = walked_in(crash, st_clare, red=2)
    Patient.objects.filter(pk=child).update(age=6)
    preview = reverse("boards:transfer-advice", args=[crash.split("/")[1]])
    said = "could take the child if no adult patient rode along"

    shown = nurse.client.post(f"{preview}?hospital=st-clare", {"patients": [child, adult]} | ALS)
    Patient.objects.filter(pk=child).update(age=None)
    load = transfer(st_clare, crash, [child, adult])
    Patient.objects.filter(pk=child).update(age=6)

    assert said in words_of(shown)
    assert said in nurse.reads(f"{crash}do/divert/?load={load['id']}")


def test_the_answer_says_that_one_of_them_is_in_surgery(crash, st_clare):
    [patient] = walked_in(crash, st_clare, red=1)
    st_clare.post(f"patients/{patient}/", disposition="surgery")

    assert warned(transfer(st_clare, crash, [patient]), "SURGERY. Check that they are going.")


def test_control_is_rung_to_tell_a_crew_that_has_left_its_hospital(crash, control, st_clare, nurse):
    load = transfer(st_clare, crash, walked_in(crash, st_clare, red=1))
    move(control, load, "divert", destination="tacoma", reason="Neuro")
    assert not ringing(control, "tell its crew")
    move(control, load, "depart")

    move(control, load, "divert", destination="st-joseph", reason="Nearer")

    first = nurse.client.get(f"/{crash}").context["tasks"][0]
    assert first.text.startswith("Medic 9 has left: tell its crew. New destination:")
    assert first.alarm


def test_reds_who_wait_to_leave_a_center_ring_once_it_has_room(crash, control, madigan):
    madigan.tally(crash, 0)
    load = transfer(madigan, crash, walked_in(crash, madigan, red=1))
    assert not ringing(control, "better where they are")

    madigan.tally(crash, 5)
    assert ringing(control, "Madigan has room for 5 red. They may be better where they are.")

    move(control, load, "depart")
    assert not ringing(control, "better where they are")


def test_those_who_have_been_decontaminated_go_to_the_best_center(control, st_clare, nurse):
    leak = control.activate(contaminated=True)
    clean, dirty = walked_in(leak, st_clare, red=2)

    said = nurse.does(leak, "transfer?hospital=st-clare", patients=[clean], deconned="on", **ALS)

    assert said.startswith("Medic 9 to Madigan")
    assert "Medic 9, 1 red, decontaminated, a transfer" in nurse.reads(leak)
    assert transfer(st_clare, leak, [dirty])["destination"] == "st-peter"


@pytest.mark.parametrize("ending", ["cancel", "correct"])
def test_a_red_who_does_not_go_after_all_is_no_longer_transferred(crash, control, st_clare, ending):
    staying, other = walked_in(crash, st_clare, red=2)
    load = transfer(st_clare, crash, [staying, other])
    st_clare.post(f"patients/{staying}/", disposition="transferred")

    move(st_clare, load, ending, **({"without": [staying]} if ending == "correct" else {}))

    held = 2 if ending == "cancel" else 1
    assert ringing(control, f"St. Clare is not a trauma center, and holds {held} red.")


@pytest.mark.parametrize(
    ("before", "on_the_way", "at_the_door"),
    [("", "transferred", ""), ("admitted", "admitted", ""), ("", "surgery", "surgery")],
)
def test_what_the_last_hospital_did_is_not_taken_for_the_next_ones(
    crash, control, st_clare, before, on_the_way, at_the_door
):
    [patient] = walked_in(crash, st_clare, yellow=1)
    st_clare.post(f"patients/{patient}/", disposition=before or "treating")
    load = transfer(st_clare, crash, [patient])
    control.post(f"patients/{patient}/", disposition=on_the_way)

    move(control, load, "arrive")

    assert Patient.objects.get().disposition == at_the_door


def test_a_red_at_no_center_is_not_told_to_stay_when_its_center_gives_up(crash, madigan, st_clare):
    transfer(st_clare, crash, walked_in(crash, st_clare, red=1))

    madigan.post(f"{crash}outages/", lost="trauma", reason="All rooms full")

    [alarm] = ringing(st_clare, "cannot give trauma care")
    assert alarm.endswith("open the load to send it to a trauma center, or to cancel it.")


def test_a_canceled_transfer_does_not_ask_again_for_one_who_is_in_surgery(crash, st_clare):
    both = walked_in(crash, st_clare, red=2)
    st_clare.post(f"{crash}move-requests/", patients=both)
    load = transfer(st_clare, crash, both)
    st_clare.post(f"patients/{both[0]}/", disposition="surgery")

    move(st_clare, load, "cancel")

    assert [each.pk for each in Patient.objects.filter(to_move=True)] == both[1:]
