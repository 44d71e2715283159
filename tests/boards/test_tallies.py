"""A tally that was stale, mistyped or entered on the wrong hospital."""

import pytest
from django.urls import reverse

from apps.incidents.models import Event
from apps.notifications.models import Notification
from apps.review.history.record import read
from apps.review.queries.answers import answers_in
from tests.boards.conftest import Inputs, opened, words_of
from tests.cast import counts
from tests.incidents.stories import heard, send_to

WAYS_BACK = ["withdraw-tally", "correct-tally"]


@pytest.mark.parametrize("name", ["tally", "call"])
def test_a_stale_tally_form_does_not_reopen_a_hospital_unasked(
    crash, control, nurse, madigan, name
):
    action, numbers = f"{name}?hospital=madigan", counts(2, 2, 2)
    form = opened(nurse, crash, action)
    madigan.post(f"{crash}tallies/", closed=True, reason="Fire")

    asked = nurse.tries(crash, action, **form | numbers)

    assert "Madigan has CLOSED." in words_of(asked)
    assert control.sheet(crash)["madigan"]["closed"]
    nurse.tries(crash, action, **Inputs(asked).values)
    row = control.sheet(crash)["madigan"]
    assert (row["closed"], row["tally"]) == (False, numbers)


@pytest.mark.parametrize("name", ["tally", "call"])
def test_a_stale_form_does_not_replace_a_newer_tally_unasked(crash, control, nurse, madigan, name):
    action, numbers = f"{name}?hospital=madigan", counts(4, 5, 10)
    form = opened(nurse, crash, action)
    madigan.tally(crash, 0, 0, 0)

    asked = nurse.tries(crash, action, **form | numbers)

    assert "Madigan has just given a tally of 0 red, 0 yellow and 0 green." in words_of(asked)
    assert control.sheet(crash)["madigan"]["tally"] == counts(0, 0, 0)
    nurse.tries(crash, action, **Inputs(asked).values)
    assert control.sheet(crash)["madigan"]["tally"] == numbers


def test_a_walls_own_tally_replaces_any_other_unasked(crash, control, wall):
    action = "tally?hospital=madigan&inline=1"
    form = opened(wall, crash, action)
    control.tally(crash, 4, hospital="madigan")

    wall.tries(crash, action, **form | counts(0, 0, 0))

    assert control.sheet(crash)["madigan"]["tally"] == counts(0, 0, 0)


@pytest.mark.parametrize("is_stale", [True, False])
@pytest.mark.parametrize("name", ["tally", "call", "decon"])
def test_control_does_not_give_a_hospital_back_its_decon_unasked(
    control, nurse, madigan, name, is_stale
):
    leak, action = control.activate(contaminated=True), f"{name}?hospital=madigan"
    stale = opened(nurse, leak, action)
    madigan.post(f"{leak}decon/", able=False)
    form = stale if is_stale else opened(nurse, leak, action)

    asked = nurse.tries(leak, action, **form | counts(1, 1, 1) | {"decon": "yes", "able": "yes"})

    assert "Madigan is entered as having NO DECON." in words_of(asked)
    assert "Madigan has decon." in nurse.tries(leak, action, **Inputs(asked).values)["HX-Trigger"]


def test_control_is_asked_before_it_reopens_a_hospital_which_is_then_rung(crash, nurse, madigan):
    madigan.post(f"{crash}tallies/", closed=True, reason="Flood")
    action = "tally?hospital=madigan"

    asked = nurse.tries(crash, action, **opened(nurse, crash, action) | counts(6, 5, 10))
    assert "Madigan has CLOSED." in words_of(asked)
    nurse.tries(crash, action, **Inputs(asked).values)

    [alarm] = heard(madigan, "Control has entered that Madigan is open again.")
    assert alarm["alarm"]


def test_a_hospital_that_reopens_itself_is_neither_asked_nor_rung(crash, control, wall, madigan):
    madigan.post(f"{crash}tallies/", closed=True, reason="Flood")
    action = "tally?hospital=madigan"

    wall.tries(crash, action, **opened(wall, crash, action) | counts(6, 5, 10))

    assert not control.sheet(crash)["madigan"]["closed"]
    assert not heard(madigan, "open again")


@pytest.mark.parametrize("has_tally", [False, True])
def test_a_hospital_that_reopens_with_no_tally_is_asked_for_one(crash, madigan, has_tally):
    if has_tally:
        madigan.tally(crash, 2)
    madigan.post("hospitals/madigan/status/", status="closed", reason="Fire")

    madigan.post("hospitals/madigan/status/", status="open")

    assert len(madigan.inbox("poll")) == (1 if has_tally else 2)


def test_a_tally_given_to_one_incident_stops_the_others_poll_ringing(
    crash, control, madigan, wall, clock
):
    control.activate(name="Fire")
    clock.advance(seconds=5)
    assert wall.reads("receiving/").count("patients can you take?") == 2

    madigan.tally(crash, 2)

    assert "patients can you take?" not in wall.reads("receiving/")


def test_a_tally_on_the_wrong_hospital_is_taken_back_and_that_one_is_asked_again(
    crash, control, madigan, nurse, auditor
):
    control.send(crash, "red", requested="madigan")
    madigan.acknowledge_all()
    before = control.sheet(crash)["madigan"]
    nurse.does(crash, "tally?hospital=madigan", red=9, yellow=0, green=0)

    nurse.does(crash, "withdraw-tally?hospital=madigan")

    after = control.sheet(crash)["madigan"]
    assert (after["source"], after["remaining"]) == ("pending", before["remaining"])
    assert madigan.kinds()[-1] == "poll"
    log = auditor.try_get(f"{crash}exports/activity.csv").content.decode()
    assert "9 red was not the tally of Madigan" in log
    assert answers_in(read(Event.objects.order_by("seq")))["madigan"].answered_at is None


def test_a_wrong_tally_gives_way_to_the_one_before_it_from_any_incident(crash, control, madigan):
    body = {"hospital": "madigan", "withdrawn": True}
    assert "no tally to take back" in control.try_post(f"{crash}tallies/", body).text
    other = control.activate(latitude=47.2, longitude=-122.4)
    control.tally(other, 3, hospital="madigan")
    control.post(f"loads/{control.send(crash, 'red', requested='madigan')['id']}/arrive/")
    control.tally(crash, 9, hospital="madigan")

    row = control.post(f"{crash}tallies/", **body)

    assert (row["source"], row["remaining"]["red"]) == ("reported", 2)
    assert madigan.kinds()[-1] == "poll"


@pytest.mark.parametrize("undoing", WAYS_BACK)
def test_a_closure_returns_when_the_tally_that_lifted_it_was_a_slip(
    crash, control, nurse, madigan, clock, undoing
):
    madigan.post(f"{crash}outages/", reason="Fire")
    clock.advance(minutes=1)
    control.tally(crash, 3, 6, 10, hospital="madigan")
    send_to(control, crash, "madigan", "yellow", unit="Medic 1")
    clock.advance(minutes=1)

    zeros = counts(0, 0, 0) if undoing == "correct-tally" else {}
    nurse.does(crash, f"{undoing}?hospital=madigan", **zeros)

    assert "Medic 1 with 1 yellow is bound for Madigan, which is closed." in nurse.reads(crash)
    assert "Fire" in nurse.reads(crash)
    assert not Notification.objects.open().filter(text="Madigan is open again.")


def test_a_hospital_that_reopened_by_itself_stays_open_when_a_tally_is_taken_back(
    crash, control, nurse, madigan, clock
):
    madigan.post(f"{crash}outages/", reason="Fire")
    madigan.tally(crash, 1)
    clock.advance(minutes=1)
    control.tally(crash, 3, hospital="madigan")

    assert "asked again" in nurse.does(crash, "withdraw-tally?hospital=madigan")


def test_taking_back_a_slip_never_erases_the_true_tally_that_replaced_it(
    crash, control, nurse, madigan, clock
):
    control.tally(crash, 6, 9, 15, hospital="madigan")
    forms = {way: opened(nurse, crash, f"{way}?hospital=madigan") for way in WAYS_BACK}
    assert "6 red, 9 yellow and 15 green, entered by" in nurse.reads(
        f"{crash}do/withdraw-tally/?hospital=madigan"
    )
    clock.advance(minutes=1)
    madigan.tally(crash, 0, 1, 2)

    for way, form in forms.items():
        assert (
            "A newer one has just come"
            in nurse.tries(crash, f"{way}?hospital=madigan", **form).text
        )
    assert "not yours, and STANDS" in nurse.reads(f"{crash}do/withdraw-tally/?hospital=madigan")
    nurse.does(crash, "withdraw-tally?hospital=madigan")

    assert control.sheet(crash)["madigan"]["remaining"] == counts(0, 1, 2)


def test_a_wall_is_told_when_loads_that_it_has_not_acknowledged_eat_its_tally(
    crash, control, madigan, wall
):
    control.send(crash, "red", "red")
    assert "before you send a tally, or they count against it" in wall.reads("receiving/")

    said = wall.does(crash, "tally?hospital=madigan", red=2, yellow=0, green=0)

    assert "You have not acknowledged 2 red, who count against that." in said
    madigan.acknowledge_all()
    assert "count against" not in wall.does(
        crash, "tally?hospital=madigan", red=2, yellow=0, green=0
    )
    assert control.sheet(crash)["madigan"]["remaining"]["red"] == 2


def test_a_swamped_hospital_that_says_zero_is_as_swamped_on_every_screen(
    crash, madigan, wall, nurse
):
    madigan.post(f"{crash}walk-ins/", yellow=22)

    madigan.tally(crash, 0, 0, 0)

    assert wall.client.get("/receiving/").context["over"].yellow == 17
    assert "+17 to move" in nurse.reads(crash)


def test_control_is_asked_about_a_tally_too_great_for_its_hospital(crash, nurse, st_clare):
    st_clare.tally(crash, 33)
    assert "St. Clare gave 33 red. Is that a slip?" in nurse.reads(crash)

    nurse.does(crash, "correct-tally?hospital=st-clare", red=3, yellow=5, green=10)

    assert "Is that a slip?" not in nurse.reads(crash)


def test_control_is_offered_to_take_back_only_a_tally_that_she_entered(
    crash, control, madigan, nurse
):
    madigan.tally(crash, 3)
    control.tally(crash, 3, hospital="st-clare")

    offer = "That was another hospital's tally"
    assert offer not in nurse.reads(f"{crash}do/tally/?hospital=madigan")
    assert offer in nurse.reads(f"{crash}do/tally/?hospital=st-clare")


@pytest.mark.parametrize("door", ["incident", "status board"])
@pytest.mark.parametrize("was_diverting", [False, True])
def test_whoever_takes_back_a_closure_hears_of_the_diversion_that_it_ended(
    crash, madigan, wall, door, was_diverting
):
    if was_diverting:
        madigan.post("hospitals/madigan/status/", status="diverting", reason="Full")
    madigan.post(f"{crash}outages/", reason="A slip")

    if door == "incident":
        said = wall.does(crash, "reopen?hospital=madigan", what="closed")
    else:
        said = wall.client.post(reverse("boards:status-open", args=["madigan"]))["HX-Trigger"]

    assert ("It was DIVERTING" in said) == was_diverting


def test_a_dialog_from_an_earlier_closure_does_not_end_a_later_one(crash, control, madigan, nurse):
    madigan.post(f"{crash}outages/", reason="Lockdown")
    stale = opened(nurse, crash, "reopen?hospital=madigan")
    madigan.post(f"{crash}outages/", reason="Fire")

    refused = nurse.tries(crash, "reopen?hospital=madigan", **stale)

    assert "has just been entered as closed (Fire)" in words_of(refused)
    assert control.sheet(crash)["madigan"]["closed"]


def test_a_tally_that_comes_back_is_as_old_as_it_was(crash, control, madigan, clock):
    madigan.tally(crash, 3)
    given_at = control.sheet(crash)["madigan"]["tally_at"]
    clock.advance(minutes=10)
    control.tally(crash, 6, hospital="madigan")

    control.post(f"{crash}tallies/", hospital="madigan", withdrawn=True)

    assert control.sheet(crash)["madigan"]["tally_at"] == given_at
