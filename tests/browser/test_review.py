import pytest
from playwright.sync_api import expect

from tests.browser.screens import PHONE, assert_accessible
from tests.review.story import REASON, play_derailment

pytestmark = pytest.mark.slow


@pytest.fixture
def ended(committing_db, control, scene, madigan, clock):
    """Played before the server starts, whose clock is the real one."""
    clock.move_to("2025-12-18T15:33:00Z")
    play_derailment(control, scene, madigan, clock)


def test_an_auditor_reviews_an_incident_and_keeps_the_report(
    ended, region, visit, new_page, tmp_path
):
    page = visit(region, "auditor")
    assert_accessible(page)

    page.get_by_role("link", name="Derailment").first.click()
    expect(page.get_by_role("img", name="Patients transported over time")).to_be_visible()
    assert_accessible(page)
    checkpoint = page.locator(".checkpoint").inner_text()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the report").click()
    download.value.save_as(tmp_path / "report.html")

    page.locator("#deviations").get_by_role("link", name="07:41 PST").first.click()
    expect(page.get_by_text(REASON)).to_be_visible()
    assert_accessible(page)
    page.get_by_label("A time").fill("0740")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="At 07:40:00 PST")).to_be_visible()

    page.get_by_role("link", name="Record", exact=True).click()
    page.get_by_label("Checkpoint").fill(checkpoint)
    page.get_by_role("button", name="Check it").click()
    expect(page.get_by_text("The checkpoint agrees.")).to_be_visible()

    page.set_viewport_size(PHONE)
    for tab in ("Forms", "Findings", "Report"):
        page.get_by_role("link", name=tab, exact=True).click()
        expect(page.get_by_role("link", name=tab, exact=True)).to_have_attribute(
            "aria-current", "page"
        )
        page.wait_for_load_state()
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]

    # In a browser of its own: the first may still be fetching its last page's icon.
    page, fetched = new_page(tmp_path.as_uri()), []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".series.red")).to_have_css("stroke", "rgb(200, 32, 30)")
    assert fetched == [page.url]
