"""One browser has several tabs, and one login."""

import pytest
from playwright.sync_api import expect

from apps.incidents.models import Incident
from tests.browser.screens import expect_connected, in_both_browsers, press
from tests.cast import PASSWORD, Caller

pytestmark = [pytest.mark.slow, in_both_browsers]


def log_out_in_a_second_tab(page):
    tab = page.context.new_page()
    tab.goto("/")
    tab.locator(".bar summary").click()
    press(tab, "Log out")
    tab.wait_for_url("**/login/")
    return tab


def test_a_form_outlasts_logging_out_and_in_from_a_second_tab(visit, region):
    page = visit(region, "control", "st-peter")
    page.locator("[name=place]").fill("47.082, -122.676")
    page.locator("[name=name]").fill("Derailment")
    page.get_by_label("Real incident").check()

    tab = log_out_in_a_second_tab(page)
    expect(page.get_by_text("This page has been cleared.")).to_be_visible()
    tab.get_by_label("Username").fill("st-peter-control")
    tab.get_by_label("Password").fill(PASSWORD)
    press(tab, "Log in")
    expect_connected(tab)
    tab.close()
    press(page, "Activate a REAL incident")

    expect(page.get_by_role("heading", name="Derailment")).to_be_visible()
    assert Incident.objects.count() == 1


def test_logging_out_clears_the_names_from_every_tab(visit, region, server):
    control = Caller(region, "control", "st-peter", http=server.http)
    crash = control.activate()
    control.send(crash, {"triage": "red", "name": "Ada Quill"})
    log = visit(region, "control", "st-peter")
    log.goto(f"/{crash}patients/")
    press(log, "Edit patient 1")
    expect(log.get_by_role("dialog").get_by_label("Name")).to_have_value("Ada Quill")
    form = log.context.new_page()
    form.goto(f"/review/{Incident.objects.get().pk}/forms/patients/")
    expect(form.get_by_text("Ada Quill")).to_be_visible()

    log_out_in_a_second_tab(log)

    for page in (log, form):
        expect(page.get_by_text("This page has been cleared.")).to_be_visible()
        assert "Quill" not in page.content()
