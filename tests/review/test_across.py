import pytest

from apps.review.views import incidents
from tests.cast import Caller, logged_in
from tests.review.story import words_of


@pytest.fixture
def year(control, madigan, st_clare, clock):
    """Madigan answers after 30 s, 90 s and, in a drill, 10 s. St. Clare answers once, late."""
    for day, name, details, seconds in [
        ("2026-03-01T07:30Z", "Bus crash", {}, 30),  # Still February at the scene.
        ("2026-06-10T18:00Z", "Gas leak", {"kind": "exposure"}, 90),
        ("2026-09-05T18:00Z", "Exercise", {"drill": True}, 10),
    ]:
        clock.move_to(day)
        path = control.activate(name=name, **details)
        clock.advance(seconds=seconds)
        madigan.tally(path, 2)
        clock.advance(minutes=5)
        if name == "Bus crash":
            st_clare.tally(path, 1)
        control.post(f"{path}end/")


def listed(browser, **query):
    return [incident.name for incident, *_ in browser.get("/review/", query).context["rows"]]


def test_the_list_is_newest_first_and_each_filter_narrows_it(year, agency):
    assert listed(agency) == ["Exercise", "Gas leak", "Bus crash"]
    assert listed(agency, show="real") == listed(agency, show="owed") == ["Gas leak", "Bus crash"]
    assert listed(agency, show="drills") == ["Exercise"]
    assert listed(agency, show="reviewed") == []
    assert listed(agency, kind="exposure") == listed(agency, words="LEAK gas") == ["Gas leak"]
    assert listed(agency, until="2026-02-28") == ["Bus crash"]
    assert listed(agency, since="2026-03-01", until="2026-06-10") == ["Gas leak"]
    assert listed(agency, words="%") == []


def test_a_bad_filter_says_what_is_wrong(region, agency):
    backward = {"since": "2026-05-01", "until": "2026-04-01"}

    assert "before the first day" in words_of(agency.get("/review/", backward))
    assert "Enter a valid date" in words_of(agency.get("/review/answer-times/", {"since": "May"}))


def test_a_long_list_keeps_its_filter_from_page_to_page(year, agency, monkeypatch):
    monkeypatch.setattr(incidents, "PAGE_SIZE", 1)

    assert "?show=real&amp;page=2" in agency.get("/review/?show=real").content.decode()
    assert listed(agency, show="real", page=2) == ["Bus crash"]


def test_a_hospital_lists_only_the_incidents_that_it_took_part_in(year, region):
    madigan = logged_in(region, "receiver", "madigan")

    assert len(listed(madigan)) == 3
    assert listed(logged_in(region, "receiver", "sacred-heart")) == []
    assert madigan.get("/review/answer-times/").status_code == 403


def test_answer_times_keep_drills_apart(year, agency):
    real, _, drills = words_of(agency.get("/review/answer-times/")).partition("Drills")

    assert "Madigan 2 2 0 1 min 1 min 30 s" in real
    assert "St. Clare 2 0 1 5 min 30 s 5 min 30 s" in real
    assert "Madigan 1 1 0 10 s 10 s" in drills


def test_answer_times_go_back_a_year_unless_asked(year, region, clock):
    clock.move_to("2027-04-01T18:00Z")
    agency = logged_in(region, "auditor")

    assert "Madigan 1 1 0 1 min 30 s" in words_of(agency.get("/review/answer-times/"))
    assert "Madigan 2 2 0" in words_of(agency.get("/review/answer-times/?since=2026-01-01"))


def test_a_poll_that_was_called_off_in_time_counts_against_nobody(control, crash, agency):
    control.post(f"{crash}end/")

    assert "Madigan" not in words_of(agency.get("/review/answer-times/"))


def test_a_hospital_that_answers_unasked_has_no_answer_time(control, crash, region, agency, clock):
    Caller(region, "receiver", "capital").tally(crash, 1)
    clock.advance(minutes=5)
    control.post(f"{crash}end/")

    times = words_of(agency.get("/review/answer-times/"))
    assert "Madigan 1 0 1" in times
    assert "Capital" not in times
