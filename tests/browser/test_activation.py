import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_an_exposure_is_contaminated_until_she_says_otherwise(visit, region):
    page = visit(region, "control", "st-peter")
    box = page.get_by_label("Patients may be contaminated")

    page.get_by_label("Exposure").check()
    expect(box).to_be_checked()
    page.get_by_label("Trauma").check()
    expect(box).not_to_be_checked()

    box.check()
    page.get_by_label("Medical").check()
    expect(box).to_be_checked()
