"""Plays the demo in each role, and saves a picture of each board in the thick of it."""

import sys

from playwright.sync_api import expect, sync_playwright

from tests.browser.screens import LAPTOP, PHONE, expect_connected, keys, launch_chromium, press
from tests.processes import Server, environment


def enter(browser, demo, role, size, *, scale):
    page = browser.new_page(viewport=size, device_scale_factor=scale)
    page.goto(demo.url)
    page.locator(f'button[name="role"][value="{role}"]').first.click()
    expect_connected(page)
    return page


def save(page, path):
    page.mouse.click(1, 60)  # A touch turns the sound on.
    expect(page.locator("#toast")).to_be_hidden()
    page.screenshot(path=path)


def main(folder):
    expect.set_options(timeout=120_000)
    with Server(env=environment(), verb="demo") as demo, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        page = enter(browser, demo, "control", LAPTOP, scale=1.5)
        page.get_by_role("button", name="Accept control").first.click()
        press(page, "Give our own tally")
        expect(page.get_by_role("dialog")).to_be_visible()
        keys(page, "3\t6\t12\n")
        expect(page.locator("#loads .trip").nth(6)).to_be_attached()
        keys(page, "/Medic 31\t1\t1")
        expect(page.get_by_role("radiogroup").get_by_role("radio")).to_have_count(3)
        save(page, f"{folder}/control-board.png")

        wall = enter(browser, demo, "receiver", LAPTOP, scale=1)
        expect(wall.locator(".arrival").first).to_be_visible()
        save(wall, f"{folder}/receiver-wall.png")

        phone = enter(browser, demo, "scene", PHONE, scale=1)
        phone.get_by_label("Unit").fill("Medic 32")
        phone.locator('[data-load] [name="red"]').fill("1")
        phone.locator('[data-load] [name="yellow"]').fill("1")
        press(phone, "Get the destination")
        expect(phone.get_by_role("region", name="Destination")).to_be_visible()
        save(phone, f"{folder}/medic-phone.png")


if __name__ == "__main__":
    main(sys.argv[1])
