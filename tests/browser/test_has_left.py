"""A vehicle leaves while its phone has no signal."""

import time
from datetime import datetime

import pytest
from playwright.sync_api import expect

from apps.incidents.models import Patient
from tests.browser.screens import PHONE, press
from tests.cast import Caller

pytestmark = pytest.mark.slow


def test_a_load_that_left_unanswered_moves_to_its_entry_and_cannot_be_sent_again(
    visit, region, server
):
    control = Caller(region, "control", "st-peter", http=server.http)
    crash = control.activate()
    phone = visit(region, "scene", size=PHONE)
    phone.goto(f"/{crash}")
    phone.get_by_label("Unit").fill("Medic 7")
    press(phone, "One more red")
    phone.get_by_text("Air or bus, needs, tags").click()
    phone.get_by_label("Tags").fill("T-771")

    phone.route("**/do/load/*", lambda route: route.abort())
    press(phone, "Get the destination")
    expect(phone.get_by_role("heading", name="With no signal, the plan says")).to_be_visible()
    phone.clock.set_fixed_time(time.time() + 60)
    press(phone, "It has left")
    phone.get_by_label("It went to").select_option("st-clare")
    phone.get_by_label("It left at").fill(f"{datetime.now(region.zone):%H:%M}")
    press(phone, "Enter it")

    expect(phone.get_by_role("region", name="New load").get_by_label("Unit")).to_be_empty()
    expect(phone.get_by_text("This load got no answer.")).to_be_hidden()
    assert [(each.tag, each.hospital.pk) for each in Patient.objects.all()] == [
        ("T-771", "st-clare")
    ]
