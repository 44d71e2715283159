"""The forms and pages that an incident seldom needs."""

import pytest
from playwright.sync_api import expect

from tests.browser.screens import assert_accessible, keys
from tests.cast import Caller

pytestmark = pytest.mark.slow


def test_each_rare_form_opens_and_closes_by_keyboard_and_the_paper_prints(visit, region, server):
    control = Caller(region, "control", "st-peter", http=server.http)
    crash = control.activate(drill=True)
    control.send(crash, {"triage": "red", "tag": "0042"}, unit="Medic 4")
    page = visit(region, "control", "st-peter")
    page.goto(f"/{crash}")
    dialog = page.get_by_role("dialog")

    labels = page.locator("#rare button").all_text_contents()
    assert len(labels) > 10
    for label in labels:
        page.get_by_text("More", exact=True).press("Enter")
        page.get_by_role("button", name=label, exact=True).press("Enter")
        expect(dialog.get_by_role("heading")).to_have_text(label)
        assert dialog.evaluate("dialog => dialog.contains(document.activeElement)")
        page.keyboard.press("Escape")
        expect(dialog).to_be_hidden()

    page.get_by_role("row", name="Madigan").get_by_role("button").press("Enter")
    expect(dialog.get_by_label("Red", exact=True)).to_be_focused()
    keys(page, "2.5\t1\t1\n")
    expect(dialog.get_by_role("alert")).to_contain_text("Red: give a whole number")
    expect(dialog.get_by_label("Red", exact=True)).to_have_value("2.5")
    assert_accessible(page)

    page.goto(f"/{crash}patients/")
    page.get_by_role("button", name="Edit patient 1").press("Enter")
    expect(dialog.get_by_label("Tag", exact=True)).to_have_value("0042")
    assert_accessible(page)

    for path in (f"/{crash}sheet/", "/worksheet/"):
        page.goto(path)
        assert_accessible(page)
        assert 1 <= page.pdf(format="Letter").count(b"/Type /Page\n") <= 2
