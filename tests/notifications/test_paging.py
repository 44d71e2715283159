import re
import sys
import threading

import pytest

from apps.accounts.actors import SYSTEM
from apps.core.refusals import Refusal
from apps.incidents.models import Incident
from apps.notifications import carriers, paging, sending
from apps.notifications.models import Page
from apps.notifications.presence import note_screens
from apps.operations.status import problems
from apps.review.actions.erasure import erase
from apps.setup.forms.paging import EXAMPLES
from tests.carriers import MailServer, Webhook
from tests.cast import Caller, logged_in, make_region
from tests.notifications.providers import BY_SCHEME
from tests.processes import wait_until

POLL, STANDARD, INBOUND, STAND_DOWN = (
    paging.TITLES[kind] for kind in ("poll", "standard_tally", "inbound", "stand_down")
)
JO = {"triage": "red", "name": "Jo Doe", "age": 47, "tag": "WA9931", "injuries": "Crushed pelvis"}


def send_due():
    for page_id in sending.due_pages():
        sending.send_page(page_id)


def states(incident):
    return paging.delivery_states(int(incident.split("/")[1]))


def test_a_polled_hospital_is_paged_once_with_a_link_and_no_details(
    carrier, region, control, clock
):
    carrier.reaches(region, "madigan")
    carrier.reaches(region, "sacred-heart")
    crash = control.activate(description="The driver is Jo Doe")
    control.send(crash, {"triage": "red", "name": "Jo Doe"}, requested="madigan")
    assert (carrier.received, states(crash)) == ([], {"madigan": "pending"})

    send_due()
    send_due()

    page, load = carrier.received
    assert (page["title"], load["title"]) == (POLL, paging.TITLES["inbound"])
    assert "Derailment" in page["body"]
    assert "http://127.0.0.1:8000/" in page["body"]
    assert "Doe" not in page["body"] + load["body"]
    assert states(crash) == {"madigan": "sent"}


@pytest.mark.parametrize("plan", ["standard-tally", "orange-county"])
def test_a_hospital_with_no_screen_is_paged_for_its_standard_tally_and_its_loads(
    webhook, hospitals, clock, plan
):
    region = make_region(plan=plan)
    control = Caller(region, "control", "st-peter")
    webhook.reaches(region, "madigan")
    crash = control.activate()
    control.post(f"{crash}polls/", hospitals=["madigan"])
    clock.advance(minutes=10)
    load = control.send(crash, JO, unit="Medic 4", destination="madigan", reason="Jo asked")
    control.post(f"loads/{load['id']}/cancel/", reason="Jo refused")

    send_due()

    assert webhook.titles == [POLL, STANDARD, INBOUND, paging.TITLES["canceled"]]
    assert "Medic 4 is bringing 1" in webhook.received[2]["body"]
    words = " ".join(each["body"].rpartition("\n")[0] for each in webhook.received)
    assert not re.search(r"Jo\b|Doe|age 47|931|pelvis", words)


def test_a_screen_that_is_on_has_its_time_before_a_load_is_paged(
    webhook, region, control, madigan, clock
):
    webhook.reaches(region, "madigan")
    crash = control.activate()
    madigan.tally(crash, 5)
    note_screens({"receiver:madigan": True})
    control.send(crash, "red", unit="Medic 1", requested="madigan")
    madigan.acknowledge_all()
    control.send(crash, "red", unit="Medic 2", requested="madigan")
    send_due()
    assert webhook.titles == [POLL]

    clock.advance(seconds=61)
    send_due()

    assert webhook.titles == [POLL, INBOUND]
    assert "Medic 2" in webhook.received[1]["body"]


def test_the_stand_down_reaches_whoever_was_paged_for_the_poll_once(webhook, hospitals, clock):
    region = make_region(plan="north-coast")
    control = Caller(region, "control", "st-peter")
    webhook.reaches(region, "st-peter")
    crash = control.activate()
    with Webhook() as receiver, Webhook() as latecomer:
        receiver.reaches(region, "overlake")
        control.post(f"{crash}polls/", hospitals=["overlake"])
        latecomer.reaches(region, "overlake")
        control.post(f"{crash}end/")

        send_due()

    assert (receiver.titles, latecomer.titles) == ([POLL, STAND_DOWN], [])
    assert webhook.titles.count(STAND_DOWN) == 1
    assert "checkpoint" not in receiver.received[1]["body"]


def test_a_poll_that_was_held_up_does_not_arrive_after_its_stand_down(
    webhook, region, control, clock
):
    webhook.reaches(region, "madigan")
    webhook.is_failing = True
    crash = control.activate()
    send_due()
    control.post(f"{crash}end/")
    webhook.is_failing = False

    clock.advance(seconds=5)
    send_due()

    assert webhook.titles == [STAND_DOWN]


def test_a_stand_down_that_was_held_up_does_not_arrive_after_the_incident_is_reopened(
    webhook, region, control, clock
):
    webhook.reaches(region, "madigan")
    crash = control.activate()
    send_due()
    control.post(f"{crash}end/")
    webhook.is_failing = True
    send_due()
    control.post(f"{crash}reopen/")
    webhook.is_failing = False

    clock.advance(seconds=5)
    send_due()

    assert webhook.titles == [POLL, POLL]
    assert "NOT over" in webhook.received[1]["body"]


def test_a_drill_that_is_made_real_pages_those_who_take_no_drills(webhook, region, control, clock):
    webhook.reaches(region, "madigan")
    crash = control.activate(drill=True)
    control.post(f"{crash}make-real/")

    send_due()

    assert webhook.titles == [POLL]


def test_erasing_an_incident_takes_its_name_out_of_its_pages(webhook, region, control, clock):
    webhook.reaches(region, "madigan")
    control.post(f"{control.activate(name='Fire at 12 Elm St')}end/")
    assert Page.objects.filter(text__contains="Elm St").count() == 2

    erase(SYSTEM, Incident.objects.get())

    assert not Page.objects.filter(text__contains="Elm St").exists()


@pytest.mark.slow
def test_a_webhook_that_takes_five_seconds_gets_one_copy(webhook, region, control, clock):
    webhook.reaches(region, "madigan")
    webhook.may_answer.clear()
    crash = control.activate()
    threading.Timer(5, webhook.may_answer.set).start()

    send_due()
    clock.advance(seconds=5)
    send_due()

    assert (webhook.titles, states(crash)) == ([POLL], {"madigan": "sent"})


def test_a_dead_mailbox_is_named_and_the_live_one_gets_one_copy(region, control, clock):
    with MailServer() as mail:
        mail.address += ",gone@example.org"
        mail.reaches(region, "madigan")
        crash = control.activate()
        control.tally(crash, 2, hospital="madigan")

        for _ in range(6):
            send_due()
            clock.advance(minutes=2)

    assert (mail.titles, states(crash)) == ([POLL], {"madigan": "failed"})
    cause = "gone@example.org: The mail server refused the recipient (code 550)."
    assert Page.objects.get().cause == cause


def test_control_sees_a_page_that_cannot_be_confirmed_as_unconfirmed(
    internet, region, control, clock
):
    teams = BY_SCHEME["workflows"]
    internet.answers[teams.url] = teams.takes
    region.contacts.create(hospital_id="madigan", address=teams.address)
    crash = control.activate()

    send_due()

    assert states(crash) == {"madigan": "unconfirmed"}
    assert "unconfirmed" in logged_in(region, "control", "st-peter").get(f"/{crash}").text


def test_control_is_paged_for_a_request_and_for_an_alarm_nobody_answered(
    webhook, region, scene, control, clock
):
    webhook.reaches(region, "st-peter")
    crash = scene.activate()
    control.post(f"{crash}accept/")
    control.send(crash, {"triage": "red", "name": "Jo Doe"}, requested="madigan")
    clock.advance(minutes=5)

    send_due()

    assert {paging.TITLES["activation"], paging.TITLES["escalation"]} <= set(webhook.titles)
    assert "Doe" not in str(webhook.received)


def test_a_burst_of_escalations_is_one_page(webhook, region, control, clock):
    webhook.reaches(region, "st-peter")
    crash = control.activate()
    for _ in range(3):
        control.send(crash, "green", requested="madigan")
    clock.advance(minutes=5)

    send_due()

    assert webhook.titles.count(paging.TITLES["escalation"]) == 1


def test_a_drill_pages_only_those_who_asked_and_says_drill(webhook, region, control, clock):
    webhook.reaches(region, "madigan", drills=True)
    webhook.reaches(region, "st-clare")
    control.activate(drill=True)

    send_due()

    assert webhook.titles == [f"DRILL: {POLL}"]


def test_a_page_that_fails_is_tried_again_later(carrier, region, control, clock):
    carrier.reaches(region, "madigan")
    crash = control.activate()
    carrier.is_failing = True
    send_due()
    carrier.is_failing = False
    send_due()
    assert (carrier.received, states(crash)) == ([], {"madigan": "pending"})

    clock.advance(seconds=5)
    send_due()

    assert (carrier.titles, states(crash)) == ([POLL], {"madigan": "sent"})


def test_control_is_warned_of_a_page_that_was_given_up(webhook, region, control, clock):
    webhook.reaches(region, "madigan")
    webhook.is_failing = True
    crash = control.activate()
    control.tally(crash, 2, hospital="madigan")

    for _ in range(6):
        send_due()
        clock.advance(minutes=2)

    assert (states(crash), Page.objects.get().attempts) == ({"madigan": "failed"}, 5)
    assert any("1 page of the last hour did not go out" in each for each in problems())


def test_a_server_that_stalls_is_given_up_on_and_tried_again(
    carrier, region, control, clock, monkeypatch
):
    monkeypatch.setattr(carriers, "TIMEOUT_SECONDS", 0.3)
    carrier.reaches(region, "madigan")
    carrier.may_answer.clear()
    crash = control.activate()

    send_due()

    assert states(crash) == {"madigan": "pending"}
    clock.advance(seconds=5)
    assert len(sending.due_pages()) == 1


def test_a_page_whose_sender_died_is_left_alone_for_a_while_and_then_sent(
    webhook, region, control, clock, monkeypatch
):
    webhook.reaches(region, "madigan")
    control.activate()
    with monkeypatch.context() as dying:
        dying.setattr(carriers, "send", lambda *address, **page: sys.exit())
        with pytest.raises(SystemExit):
            send_due()
    assert sending.due_pages() == []

    clock.advance(seconds=30)
    send_due()

    assert webhook.titles == [POLL]


def test_nobody_is_called_in_for_an_incident_of_an_hour_ago(webhook, region, control, clock):
    webhook.reaches(region, "madigan")
    crash = control.activate()
    clock.advance(hours=1)

    send_due()

    assert (webhook.received, states(crash)) == ([], {"madigan": "failed"})


def test_the_web_process_pages_by_itself_and_a_stalled_server_holds_up_nobody(
    site, webhook, region, control, settings
):
    settings.REDIS_URL = ""
    with Webhook() as stalled:
        stalled.may_answer.clear()
        stalled.reaches(region, "madigan")
        webhook.reaches(region, "st-clare")

        crash = control.activate()

        wait_until(lambda: states(crash) == {"madigan": "pending", "st-clare": "sent"})
        assert control.send(crash, "red")["destination"]
        stalled.may_answer.set()
        wait_until(lambda: states(crash)["madigan"] == "sent")
    assert webhook.titles == [POLL]


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        *((f"{scheme}://", "kind of address") for scheme in ("syslog", "dbus", "gnome", "windows")),
        ("ed@example.org", "kind of address"),
        ("twilio://", "incomplete"),
        ("json://[", "incomplete"),
        ("https://127.0.0.1/hook", "incomplete"),
        ("json://127.0.0.1/?template=notes.txt", "template or a key file"),
        ("mailto://127.0.0.1?from=a@example.org&PGPKEY=notes.txt", "template or a key file"),
    ],
)
def test_an_address_that_would_act_on_the_server_or_cannot_work_is_refused(address, cause):
    with pytest.raises(Refusal, match=cause):
        carriers.service_of(address)


def test_the_examples_and_the_allowed_schemes_are_ones_that_apprise_knows():
    from apprise.plugins import N_MGR

    filled_in = [
        each.replace("ACCOUNT_SID", "AC" + "0" * 32).replace("AUTH_TOKEN", "0" * 32)
        for each in EXAMPLES.values()
        if " " not in each
    ]

    assert [carriers.service_of(each) for each in filled_in] == ["E-Mail", "Twilio", "JSON"]
    assert set(N_MGR.schemas()) >= carriers.SCHEMES
