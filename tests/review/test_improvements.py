from apps.review.models import Improvement
from tests.cast import logged_in, make_region
from tests.review.story import words_of

RADIO = {"text": "Put a screen in St. Clare's ED", "owner": "IT", "due_on": "2026-12-31"}


def test_an_improvement_shows_in_readiness_until_it_is_done(derailment, region, agency, clock):
    address, admin = f"/review/{derailment.pk}/improvements/", logged_in(region, "admin")
    elsewhere = logged_in(make_region("king", chain=["harborview"]), "admin")
    for _ in ("a click", "and its double"):
        agency.post(address, RADIO)
    item = f"{address}?item={Improvement.objects.get().pk}"

    def readiness(browser=admin):
        return words_of(browser.get("/setup/readiness/"))

    assert "Put a screen in St. Clare's ED IT 2026-12-31" in readiness()
    assert "Put a screen" not in readiness(elsewhere)
    agency.post(item, RADIO | {"owner": "Facilities", "due_on": "2026-12-17"})
    assert "Facilities Overdue since 2026-12-17" in readiness()
    agency.post(item, {"mark": "done"})
    assert "Put a screen" not in readiness()
    assert "Facilities Done 2026-12-18" in words_of(agency.get(address))
    agency.post(item, {"mark": "open"})
    assert "1 improvement is open" in words_of(agency.get("/review/"))
    agency.post(item, {"mark": "removed"})
    assert agency.post(item, {"mark": "done"}).status_code == 404

    log = words_of(agency.get(f"/review/{derailment.pk}/forms/activity/"))
    for how in ("added", "changed", "done", "reopened", "removed"):
        assert log.count(f"An improvement was {how}.") == 1


def test_it_needs_an_owner_and_a_date_and_a_receiver_only_reads_it(derailment, region, agency):
    address = f"/review/{derailment.pk}/improvements/"
    madigan = logged_in(region, "receiver", "madigan")

    refused = agency.post(address, RADIO | {"owner": " ", "due_on": "soon"})
    assert refused.context["form"].errors.keys() == {"owner", "due_on"}
    assert "Only" in words_of(madigan.post(address, RADIO))
    assert not Improvement.objects.exists()

    agency.post(address, RADIO)
    item = f"{address}?item={Improvement.objects.get().pk}"
    assert madigan.post(item, {"mark": "done"}).status_code == 403
    assert "IT 2026-12-31" in words_of(madigan.get(address))
