"""A vehicle leaves while its phone has no signal."""

from datetime import datetime

import pytest
from playwright.sync_api import expect

from apps.incidents.models import Patient
from tests.browser.screens import PHONE, press, step_clock
from tests.cast import Caller

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("who", [("scene",), ("control", "st-peter")], ids=["scene", "control"])
def test_a_load_that_left_unanswered_moves_to_its_entry_and_cannot_be_sent_again(
    visit, region, server, who
):
    control = Caller(region, "control", "st-peter", http=server.http)
    crash = control.activate()
    phone = visit(region, *who, size=PHONE)
    phone.goto(f"/{crash}")
    phone.get_by_label("Unit", exact=True).fill("Medic 7")
    phone.get_by_label("Red", exact=True).fill("1")
    phone.get_by_text("Air or bus, needs, tags").click()
    phone.get_by_label("Tags").fill("T-771")

    phone.route("**/do/load/*", lambda route: route.abort())
    phone.get_by_label("Unit", exact=True).press("Enter")
    expect(phone.get_by_text("No answer yet.")).to_be_visible()
    step_clock(phone, 60)
    press(phone, "It has left")
    dialog = phone.get_by_role("dialog")
    dialog.get_by_label("It went to").select_option("st-clare")
    dialog.get_by_label("It left at").fill(f"{datetime.now(region.zone):%H:%M}")
    press(phone, "Enter it")

    expect(phone.locator("[data-load]").get_by_label("Unit", exact=True)).to_be_empty()
    expect(phone.get_by_text("This load got no answer.")).to_be_hidden()
    expect(phone.get_by_role("region", name="Not sent yet")).to_be_hidden()
    assert [(each.tag, each.hospital.pk) for each in Patient.objects.all()] == [
        ("T-771", "st-clare")
    ]
