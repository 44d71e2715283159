"""A department with no screen is phoned, and answers on the keypad."""

import re

import httpx
import pytest

from apps.incidents.models import Incident
from apps.incidents.queries.calls import call_list
from apps.notifications import calls
from apps.notifications.models import Call, Contact, TwilioAccount
from apps.notifications.presence import note_screens
from tests.cast import counts
from tests.notifications.providers import FROM, KEY, SID, TO, twilio
from tests.notifications.telephone import Exchange
from tests.processes import wait_until
from tests.setup.forms import Visitor

JO = {"triage": "red", "name": "Jo Doe", "age": 47, "injuries": "Crushed pelvis"}


def list_phone(region, hospital="madigan", **more):
    TwilioAccount.objects.get_or_create(region=region, sid=SID, token=KEY, number=f"+{FROM}")
    return region.contacts.create(
        hospital_id=hospital,
        label="ED desk",
        by=Contact.By.CALL,
        address=f"+{TO}",
        link="https://control.example.org/",
        **more,
    )


@pytest.fixture
def exchange(internet, region):
    list_phone(region)
    return Exchange(internet)


@pytest.fixture
def ring(exchange):
    """Place whatever calls are due, and return them."""

    def place():
        before = len(exchange.calls)
        for contact_id in calls.due_calls():
            calls.place_due_call(contact_id)
        return exchange.calls[before:]

    return place


def unacknowledged(receiver):
    return [
        each["kind"] for each in receiver.inbox() if each["alarm"] and not each["acknowledged_at"]
    ]


def test_a_tally_is_keyed_in_and_counts_only_once_it_has_been_read_back(
    ring, control, madigan, crash
):
    [line] = ring()
    assert (line.to, ring()) == (f"+{TO}", [])
    assert re.search("calling Madigan.*Derailment.*Press 1", line.said)

    assert "How many more red" in line.press("1")
    assert unacknowledged(madigan) == []
    assert "You can take 3 red, 0 yellow and 12 green." in line.press("3#", "0#", "12#")
    assert control.sheet(crash)["madigan"]["source"] == "pending"

    assert line.press("1") == "Control has your tally. Goodbye."
    row = control.sheet(crash)["madigan"]
    assert (row["source"], row["remaining"]) == ("reported", counts(3, 0, 12))
    assert "ED desk, by phone at 253-555-0142" in str(control.all(f"{crash}events/"))


def test_pressing_1_takes_the_hospital_off_controls_call_list(ring, control, crash):
    def to_call():
        return {line.hospital.pk for line in call_list(Incident.objects.get())}

    control.send(crash, "red", requested="madigan")
    [line] = ring()
    before = to_call()

    line.press("1")

    assert (before - to_call(), "st-clare" in to_call()) == ({"madigan"}, True)


def test_slips_on_the_keypad_can_be_put_right(ring, control, crash):
    [line] = ring()

    assert "That number cannot be right. How many more red" in line.press("1", "33333#")
    assert "cannot be right" in line.press("*#")
    assert "33 red" in line.press("33#", "5#", "9#")
    assert "33 red" in line.press("7")
    line.press("2", "3#", "5#", "9#", "1")

    assert control.sheet(crash)["madigan"]["remaining"] == counts(3, 5, 9)


@pytest.mark.parametrize("keys", [["1", "3#", "5#"], ["1", "3#", "5#", "9#"]])
def test_a_tally_that_is_not_confirmed_is_not_taken(ring, control, crash, keys):
    [line] = ring()

    assert "No tally was taken" in line.press(*keys, "", "", "")

    assert control.sheet(crash)["madigan"]["source"] == "pending"


def test_voicemail_acknowledges_nothing_and_the_number_is_tried_three_times(
    ring, madigan, crash, clock
):
    [first] = ring()
    assert "Nothing was acknowledged" in first.press("", "", "")
    for status in ("busy", "no-answer"):
        assert ring() == []
        clock.advance(seconds=21)
        [again] = ring()
        again.end(status)
    clock.advance(seconds=21)

    assert (ring(), unacknowledged(madigan)) == ([], ["poll"])


def test_a_screen_that_is_on_has_half_a_minute_first(ring, control, madigan, crash, clock):
    note_screens({"receiver:madigan": True})
    assert ring() == []
    madigan.tally(crash, 2)
    control.send(crash, "red", requested="madigan")
    clock.advance(seconds=29)
    note_screens({"receiver:madigan": True})
    assert ring() == []

    clock.advance(seconds=1)

    [line] = ring()
    assert "is bringing 1 red" in line.said
    assert "How many" not in line.said


def test_pressing_1_acknowledges_only_what_was_spoken_and_no_patient_is_named(
    ring, control, madigan, crash
):
    madigan.tally(crash, 5)
    control.send(crash, JO, unit="Medic <1> & co", requested="madigan")
    [line] = ring()
    assert "Medic 1 and co is bringing 1 red" in line.said
    assert not re.search("Jo |Doe|age 47|pelvis", line.said)
    control.send(crash, "yellow", unit="Medic 2", requested="madigan")

    assert "There is more. Medic 2 is bringing 1 yellow" in line.press("1")
    assert unacknowledged(madigan) == ["inbound"]
    assert line.press("1") == "Acknowledged. Goodbye."
    assert unacknowledged(madigan) == []


def test_many_loads_are_spoken_a_few_at_a_time(ring, control, madigan, crash):
    madigan.tally(crash, 0, 0, 50)
    for _ in range(5):
        control.send(crash, "green", destination="madigan", reason="Nearest")

    [line] = ring()

    assert [line.said.count("is bringing"), line.press("1").count("is bringing")] == [3, 2]


def test_whoever_was_phoned_hears_the_standard_tally_and_the_stand_down(
    ring, region, control, st_clare, crash, clock
):
    list_phone(region, "st-clare")
    st_clare.tally(crash, 2)
    [line] = ring()
    line.press("1", "", "", "")
    clock.advance(minutes=10)

    [line] = ring()
    assert "the standard tally applies" in line.said
    line.press("1", "1#", "2#", "3#", "1")
    assert control.sheet(crash)["madigan"]["remaining"] == counts(1, 2, 3)
    control.post(f"{crash}end/")
    clock.advance(seconds=21)

    [line] = ring()
    assert re.search("calling Madigan. Stand down: Derailment has ended", line.said)
    assert "checkpoint" not in line.said
    assert line.press("1") == "Acknowledged. Goodbye."


def test_each_of_two_polls_is_asked_for_in_turn(ring, control, crash):
    control.activate(name="Fire", latitude=47.15, longitude=-122.55)
    [line] = ring()

    assert "Control has your tally. There is more. Fire" in line.press("1", "1#", "1#", "1#", "1")


def test_a_tally_for_an_incident_that_ended_in_mid_call_is_refused_aloud(ring, control, crash):
    [line] = ring()
    line.press("1", "1#", "1#", "1#")
    control.post(f"{crash}end/")

    assert re.search("Your tally was not taken.*Stand down", line.press("1"))


def test_a_control_site_is_phoned_to_take_control(internet, region, scene, clock):
    list_phone(region, "st-peter")
    exchange = Exchange(internet)
    scene.activate()

    calls.place_due_call(*calls.due_calls())

    assert "Open Hospital Control now, to accept or decline" in exchange.calls[0].press("1")


def test_a_drill_phones_only_those_who_asked_and_says_so(ring, region, control, clock):
    list_phone(region, "st-clare", drills=True)
    control.activate(drill=True)

    [line] = ring()

    assert "calling St. Clare. This is a drill." in line.said


def test_a_callback_counts_only_with_twilios_signature_and_only_once(
    ring, exchange, madigan, crash
):
    [line] = ring()
    first, ended = line.action, line.order["StatusCallback"]

    assert exchange.post(first, Digits="1", token="f" * 32).status_code == 403
    assert exchange.post(first, Digits="1", signed={"Digits": "2"}).status_code == 403
    assert exchange.http.post(httpx.URL(first).path, {"Digits": "1"}).status_code == 403
    assert exchange.post(ended, CallStatus="busy", token="f" * 32).status_code == 403
    assert unacknowledged(madigan) == ["poll"]

    line.press("1")
    red = line.action
    line.press("3#")
    assert exchange.post(first, Digits="1").status_code == 409
    assert exchange.post(red, Digits="3").status_code == 409
    assert "3 red, 4 yellow and 5 green" in line.press("4#", "5#")

    line.end("completed")
    assert exchange.post(line.action, Digits="1").status_code == 409


def test_with_twilio_down_a_load_is_answered_and_control_is_still_told_to_call(
    ring, exchange, admin, control, crash, clock
):
    exchange.refusal = twilio(401, 20003)
    ring()

    assert control.send(crash, "red", requested="madigan")["destination"]
    clock.advance(seconds=61)
    assert any("Madigan" in each["text"] for each in control.inbox("escalation"))
    assert "Twilio refused the account SID" in admin.get("/setup/readiness/").text


def test_a_call_that_twilio_never_reports_on_says_so_and_blocks_no_other(ring, admin, crash, clock):
    ring()
    clock.advance(minutes=3)
    calls.due_calls()

    assert "Can it reach this server" in admin.get("/setup/readiness/").text
    clock.advance(seconds=21)
    assert len(ring()) == 1


def test_a_coordinator_adds_a_number_and_tests_it_by_pressing_1(internet, admin, clock):
    coordinator, exchange = Visitor(admin), Exchange(internet)
    coordinator.open("/setup/paging/twilio/").press("Save", sid=SID, token=KEY, number=FROM)
    page = coordinator.open("/setup/paging/")
    page = page.press("Add the contact", hospital="st-peter", label="ED", call="253-555-0142")

    assert "Ringing" in page.press("Send a test").text
    assert "is under way" in page.press("Send a test").text
    [line] = exchange.calls
    assert "There is no incident" in line.said
    line.press("1")

    assert ">Acknowledged<" in coordinator.open("/setup/paging/").source


def test_the_web_process_phones_by_itself_and_takes_the_keys(site, internet, region, control):
    list_phone(region)
    with httpx.Client(base_url=site.url, trust_env=False, timeout=60) as http:
        exchange = Exchange(internet, http)
        crash = control.activate()
        wait_until(lambda: exchange.calls)

        exchange.calls[0].press("1", "2#", "4#", "6#", "1")

    assert control.sheet(crash)["madigan"]["remaining"] == counts(2, 4, 6)
    assert [each.state for each in Call.objects.all()] == ["acknowledged"]
