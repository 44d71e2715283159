"""When the network, the sound or the login fails, a screen says so."""

import pytest
from playwright.sync_api import expect

from apps.incidents.models import Load
from tests.browser.screens import (
    PHONE,
    assert_accessible,
    in_both_browsers,
    keys,
    leave_untouched,
    press,
    step_clock,
)
from tests.cast import PASSWORD, Caller, make_user

pytestmark = [pytest.mark.slow, in_both_browsers]

# The next form reaches the server, but the page hears only that it failed.
LOSE_AN_ANSWER = """() => {
  const send = XMLHttpRequest.prototype.send;
  XMLHttpRequest.prototype.send = function (body) {
    XMLHttpRequest.prototype.send = send;
    this.onload = () => {
      window.lost = this.status;
      Object.defineProperty(this, "status", { value: 0 });
      this.onerror();
    };
    send.call(this, body);
  };
}"""
BLOCK_SOCKETS = """
window.WebSocket = class extends WebSocket {
  constructor(address) { super(address.replace("/ws/", "/refused/")); }
};
"""


@pytest.fixture
def control(region, server):
    return Caller(region, "control", "st-peter", http=server.http)


def test_a_screen_that_loses_the_server_says_so_and_catches_up(visit, region, control, server):
    crash = control.activate()
    control.tally(crash, 5, hospital="madigan")
    wall = visit(region, "receiver", "madigan")
    phone = visit(region, "scene", size=PHONE)
    phone.goto(f"/{crash}")
    phone.get_by_label("Unit").fill("Medic 7")
    press(phone, "One more red")

    server.stop()
    press(phone, "Get the destination")
    expect(wall.get_by_role("alert")).to_contain_text("NOT CONNECTED", timeout=15_000)
    expect(phone.get_by_text("No answer yet. Trying again.")).to_be_visible()
    expect(phone.get_by_role("heading", name="With no signal, the plan says")).to_be_visible()
    expect(phone.get_by_text("OLD: as of")).to_be_visible()
    expect(phone.get_by_role("region", name="Destination")).to_have_count(0)
    assert_accessible(phone)

    # Half a minute on, it is no longer the phone's to decide that the vehicle is still there.
    step_clock(phone, 60)
    expect(phone.get_by_text("This load got no answer.")).to_be_visible()
    wall.context.set_offline(True)
    server.start()
    for unit in ("Medic 4", "Medic 5"):
        control.send(crash, "red", unit=unit)
    wall.context.set_offline(False)
    expect(wall.get_by_role("button", name="Arrived")).to_have_text(
        ["Arrived Medic 4", "Arrived Medic 5"]
    )
    expect(wall.get_by_role("alert")).to_have_count(0)

    phone.reload()
    expect(phone.get_by_text("This load got no answer.")).to_be_visible()
    expect(phone.get_by_label("Unit")).to_have_value("Medic 7")
    assert Load.objects.count() == 2
    press(phone, "Get the destination")
    expect(phone.get_by_role("region", name="Destination")).to_contain_text("Medic 7")


def test_a_load_whose_answer_was_lost_is_retried_and_is_one_load(visit, region, control):
    crash = control.activate()
    phone = visit(region, "scene", size=PHONE)
    phone.goto(f"/{crash}")

    phone.evaluate(LOSE_AN_ANSWER)
    phone.get_by_label("Unit").click()
    keys(phone, "Medic 7\t1\n")

    expect(phone.get_by_role("region", name="Destination")).to_contain_text("Madigan")
    assert (phone.evaluate("lost"), Load.objects.count()) == (200, 1)


def test_behind_a_proxy_that_blocks_websockets_an_untouched_screen_still_hears(
    visit, region, control, new_page, server
):
    login = visit(region, "receiver", "madigan")
    wall = new_page(server.url, storage_state=login.context.storage_state())
    login.close()
    wall.add_init_script(BLOCK_SOCKETS)
    wall.goto("/")
    leave_untouched(wall)
    nurse = visit(region, "control", "st-peter")
    nurse.goto(f"/{control.activate()}")

    expect(wall.get_by_text("How many MORE red, yellow and green")).to_be_visible()
    expect(wall.get_by_role("button", name="Sound is off")).to_be_visible()
    expect(wall.get_by_role("alert")).to_have_count(0)
    expect(nurse.get_by_role("row", name="Madigan")).to_contain_text("Sound off", timeout=30_000)
    press(wall, "Sound is off")
    expect(nurse.get_by_role("row", name="Madigan")).to_contain_text("Screen on")


def test_a_screen_that_is_logged_out_says_so_and_then_hears_only_its_new_hospital(
    visit, region, control
):
    crash = control.activate()
    wall = visit(region, "receiver", "madigan")
    second_tab = wall.context.new_page()
    second_tab.goto("/")
    second_tab.get_by_text("Receiver, Madigan").click()
    press(second_tab, "Log out")
    expect(wall.get_by_role("alert")).to_contain_text("This screen is logged out.")

    second_tab.get_by_label("Username").fill(make_user(region, "receiver", "st-clare").name)
    second_tab.get_by_label("Password").fill(PASSWORD)
    press(second_tab, "Log in")
    expect(wall.get_by_text("Receiver, St. Clare")).to_be_visible()
    control.send(crash, "red", unit="Medic 4", requested="madigan")
    control.send(crash, "green", unit="Medic 5", requested="st-clare")

    expect(wall.get_by_role("button", name="Arrived")).to_have_text(["Arrived Medic 5"])
    expect(wall.get_by_text("Medic 4")).to_have_count(0)
