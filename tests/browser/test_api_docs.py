"""The docs page works with nothing but this server."""

import pytest
from playwright.sync_api import expect

from apps.incidents.models import Incident
from tests.browser.screens import assert_accessible
from tests.cast import Caller

pytestmark = pytest.mark.slow


def test_a_programmer_starts_a_drill_from_the_docs_page(chromium, server, new_page, region):
    page, fetched = new_page(server.url), []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto("/api/v1/docs/")
    expect(page.get_by_text("A dispatch system's three calls")).to_be_visible()
    assert_accessible(page)

    page.get_by_role("button", name="Authorize", exact=True).click()
    page.get_by_role("textbox").fill(Caller(region, "scene").token)
    page.get_by_role("button", name="Apply credentials").click()
    page.locator(".btn-done").click()
    page.get_by_text("Activate an incident.").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()

    expect(page.locator(".live-responses-table")).to_contain_text('"status": "requested"')
    assert Incident.objects.get().drill
    assert all(url.startswith((server.url, "data:", "blob:")) for url in fetched)
