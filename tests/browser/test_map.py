"""Pointing at the map, with a mouse and with a keyboard."""

import re

import pytest
from playwright.sync_api import expect

from apps.core.geography import Position
from apps.incidents.models import Incident
from apps.regions.models import Landmark
from tests.browser.screens import PHONE, assert_accessible, press
from tests.processes import wait_until

pytestmark = pytest.mark.slow

MADIGAN = Position(47.1087, -122.5523)


def click_on(page, hospital):
    """Where the map draws it, which is the only way that a person can aim."""
    page.locator("place-map .site", has_text=hospital).click()
    expect(page.locator("place-map .pin")).to_be_attached()


def test_the_scene_is_put_down_with_a_click_and_moved_on_the_enlarged_map(visit, region):
    page = visit(region, "control", "st-peter")
    page.get_by_label("Where?").fill("The old mill")
    page.get_by_text("Point to it on the map", exact=True).click()
    page.locator("place-map .map").click()
    expect(page.get_by_label("Where?")).to_have_value(re.compile(r"The old mill \(47\.\d+, -122"))
    page.get_by_label("Real incident").check()
    press(page, "Activate a REAL incident")
    expect(page.get_by_role("heading", level=1)).to_contain_text("The old mill")
    wait_until(lambda: page.locator("#chart use.water").first.evaluate("it => it.getBBox().width"))

    press(page, "Enlarge the map")
    page.get_by_label("Find a place").fill("Lacey")
    expect(page.locator("place-map .caption")).to_contain_text("rough")
    assert_accessible(page)
    before = Incident.objects.get().position
    page.get_by_label("Find a place").press("Enter")
    for key in ("ArrowUp", "+", "Enter"):
        page.locator("place-map .view").press(key)
    assert Incident.objects.get().position == before
    press(page, "Move the scene to the pin")

    expect(page.get_by_role("dialog")).to_be_hidden()
    assert Incident.objects.get().place == "Lacey"


def test_a_click_lands_where_it_is_aimed_on_a_phone_after_a_drag(visit, region):
    region.hospitals.add("madigan")
    page = visit(region, "admin", size=PHONE)
    page.goto("/setup/landmarks/")
    page.get_by_label("Name").fill("The gate")
    page.get_by_text("Point to it on the map", exact=True).click()
    view, drawn = page.locator("place-map .view"), page.locator("place-map .map")
    first = drawn.get_attribute("data-longitude")

    view.drag_to(view, source_position={"x": 150, "y": 60}, target_position={"x": 60, "y": 90})
    expect(drawn).not_to_have_attribute("data-longitude", first)
    click_on(page, "Madigan")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    press(page, "Add the landmark")

    expect(page.get_by_text("Added The gate")).to_be_visible()
    assert Landmark.objects.get().position.miles_to(MADIGAN) < 0.3
