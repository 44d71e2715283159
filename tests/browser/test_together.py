"""Control, two receivers and a phone run one incident, with no reload."""

import re

import pytest
from playwright.sync_api import Locator, expect

from apps.incidents.models import Incident, Load
from tests.browser.screens import (
    PHONE,
    assert_accessible,
    assert_fits,
    in_both_browsers,
    keys,
    press,
    tab_to,
)

pytestmark = pytest.mark.slow

# Keeps the desktop notifications that a page makes.
NOTICES = """
window.notices = [];
window.Notification = class {
  static permission = "granted";
  static requestPermission() {}
  constructor(title, { body }) { notices.push(body); }
  close() {}
};
"""


@in_both_browsers
def test_four_screens_run_one_incident(visit, new_page, server, region, engine):
    tap = Locator.tap if engine == "chromium" else Locator.click  # Firefox is driven with a mouse.
    control = visit(region, "control", "st-peter")
    madigan, st_clare = (visit(region, "receiver", each) for each in ("madigan", "st-clare"))
    madigan.evaluate(f"() => {{ {NOTICES} }}")
    expect(madigan.get_by_role("heading", name="No incident")).to_be_visible()
    assert_accessible(madigan)

    # She activates from the keyboard alone, and double-presses.
    keys(control, "dupont")
    expect(control.get_by_text("Dupont, WA, 11 mi from St. Peter")).to_be_visible()
    assert_accessible(control)
    for label, typed in {"In a word": "Derailment", "About how many": "70", "Real": " "}.items():
        tab_to(control.get_by_label(re.compile(f"^\\s*{label}")))
        keys(control, typed)
    control.get_by_role("button", name="Activate a REAL incident").dblclick()
    expect(control.get_by_role("heading", name="Derailment")).to_be_visible()
    assert Incident.objects.count() == 1

    expect(madigan.get_by_text("How many MORE red, yellow and green")).to_be_visible()
    expect(madigan).to_have_title(re.compile("ALARM"))
    assert madigan.evaluate("[tones > 0, notices]") == [True, ["Poll"]]
    assert_accessible(madigan)

    # One is halfway through its tally when the other reports.
    st_clare.get_by_label("Red", exact=True).click()
    keys(st_clare, "1\t12")
    st_clare.keyboard.press("ArrowLeft")
    for color, taps in {"red": 2, "yellow": 1, "green": 1}.items():
        for _ in range(taps):
            press(madigan, f"One more {color}")
    press(madigan, "Send the tally")
    expect(control.get_by_role("row", name="Madigan")).to_contain_text("Reported")
    expect(madigan.locator("[data-alarm]")).to_have_count(0)
    with st_clare.expect_response(lambda response: "/receiving/" in response.url):
        pass
    caret = "(({ name, value, selectionStart: at }) => [name, value, at])(document.activeElement)"
    assert st_clare.evaluate(caret) == ["yellow", "12", 1]
    keys(st_clare, "\t3\n")
    expect(control.get_by_role("row", name="St. Clare")).to_contain_text(re.compile(r"1\s+12\s+3"))

    # A load heard over the radio.
    keys(control, "/Medic 4\t1\t1")
    expect(control.get_by_role("radio", name="Madigan")).to_be_checked()
    expect(control.get_by_role("radiogroup").get_by_role("radio")).to_have_count(3)
    assert_accessible(control)
    assert_fits(control)
    keys(control, "\n")
    expect(control.get_by_role("status").filter(has_text="Medic 4 to Madigan")).to_be_visible()
    expect(control.get_by_label("Unit", exact=True)).to_be_focused()
    expect(madigan.get_by_text("Medic 4 is bringing 1 red, 1 yellow")).to_be_visible()
    press(madigan, "Acknowledge")
    expect(control.get_by_role("button", name="Medic 4")).to_contain_text("· acknowledged")
    expect(st_clare.get_by_text("Medic 4")).to_have_count(0)

    # A medic is given a link, and sends the next one from a phone.
    control.get_by_text("More", exact=True).click()
    press(control, "Give a medic a link")
    expect(control.get_by_label("Who is it for?")).to_be_focused()
    keys(control, "Medic 9\n")
    expect(control.get_by_alt_text("The link as a QR code")).to_be_visible()
    phone = new_page(server.url, size=PHONE, has_touch=True)
    phone.goto(control.get_by_label("Link", exact=True).input_value())
    control.keyboard.press("Escape")
    phone.get_by_label("Unit", exact=True).fill("Medic 9")
    tap(phone.get_by_role("button", name="One more red"))
    phone.get_by_role("button", name="Get the destination").dblclick()
    destination = phone.get_by_role("region", name="Destination")
    expect(destination).to_contain_text("Madigan")
    assert Load.objects.count() == 2
    assert_accessible(phone)
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]

    # Control sends it elsewhere, and both ends hear.
    control.locator("#loads").get_by_role("button", name="Medic 9").click()
    control.get_by_label("Or to", exact=True).select_option("st-clare")
    control.get_by_label("Why?", exact=True).fill("The gate is shut")
    assert_accessible(control)
    press(control, "Send it elsewhere")
    expect(destination).to_contain_text("St. Clare")
    expect(madigan.get_by_text("is diverted. Do not expect it.")).to_be_visible()
    tap(destination.get_by_role("button", name="Departed"))
    expect(destination).to_have_count(0)
    press(st_clare, "Arrived Medic 9")
    press(st_clare, "+1 green")
    expect(st_clare.get_by_role("heading", name="Here: 2")).to_be_visible()

    control.get_by_text("More", exact=True).click()
    press(control, "End the incident")
    press(control, "End it and stand everyone down")
    expect(st_clare.get_by_text("Stand down: Derailment has ended.")).to_be_visible()
    expect(madigan.get_by_role("button", name="Arrived Medic 4")).to_be_visible()
    expect(phone.get_by_role("heading", name="Stand down")).to_be_visible()
    expect(control.get_by_role("link", name="Read the report")).to_be_visible()
