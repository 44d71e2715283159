"""On a local network with no certificate, browsers withhold much of what a page may use."""

import pytest
from playwright.sync_api import expect

from tests.browser.screens import expect_connected, expect_to_ring, no_signal, press
from tests.cast import Caller

pytestmark = pytest.mark.slow

# Browsers trust loopback, so this takes away what they would. An older one has no popovers either.
PLAIN_HTTP = """
for (const name of ["clipboard", "locks", "mediaDevices", "serviceWorker", "wakeLock"]) {
  delete Navigator.prototype[name];
}
delete window.caches;
delete Crypto.prototype.randomUUID;
delete HTMLElement.prototype.showPopover;
Object.defineProperty(window, "isSecureContext", { value: false });
"""


def test_on_plain_http_a_board_rings_and_copies_and_says_what_it_cannot_do(visit, region, server):
    crash = Caller(region, "control", "st-peter", http=server.http).activate()
    page = visit(region, "control", "st-peter")
    page.add_init_script(PLAIN_HTTP)
    page.goto(f"/{crash}")
    expect_connected(page)

    press(page, "Test the sound")
    expect(page.get_by_text("On plain http, an alarm cannot show")).to_be_visible()
    Caller(region, "scene", http=server.http).post(
        f"{crash}messages/", to="control", text="Gas.", urgent=True
    )
    expect_to_ring(page)

    page.get_by_text("More", exact=True).click()
    press(page, "Give a medic a link")
    page.get_by_label("Who is it for?").fill("Medic 9")
    page.keyboard.press("Enter")
    link = page.get_by_label("Link", exact=True).input_value()
    press(page, "Copy")
    page.keyboard.press("Escape")
    page.get_by_label("Unit", exact=True).press("Control+v")
    expect(page.get_by_label("Unit", exact=True)).to_have_value(link)

    with no_signal(server):
        press(page, "Acknowledge")
        expect(page.get_by_text("No answer from the server.")).to_be_visible()
