"""Plays the demo as control, and saves a picture of the board in the thick of it."""

import sys

from playwright.sync_api import expect, sync_playwright

from tests.browser.screens import LAPTOP, keys, launch_chromium, press
from tests.processes import Server, environment


def main(path):
    expect.set_options(timeout=120_000)
    with Server(env=environment(), verb="demo") as demo, sync_playwright() as playwright:
        page = launch_chromium(playwright).new_page(viewport=LAPTOP, device_scale_factor=1.5)
        page.goto(demo.url)
        press(page, "Enter as control")
        page.get_by_role("button", name="Accept control").first.click()
        press(page, "Give our tally")
        expect(page.get_by_role("dialog")).to_be_visible()
        keys(page, "3\t6\t12\n")
        expect(page.locator("#loads .trip").nth(6)).to_be_attached()
        keys(page, "/Medic 31\t1\t1")
        expect(page.get_by_role("radiogroup").get_by_role("radio")).to_have_count(3)
        expect(page.locator("#toast")).to_be_hidden()
        page.mouse.move(0, 0)
        page.screenshot(path=path)


if __name__ == "__main__":
    main(sys.argv[1])
