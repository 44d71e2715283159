import pytest

from apps.incidents.events import Happening
from apps.review.history.record import Record
from apps.review.history.timeline import Timeline
from tests.review.story import REASON, incident_at, words_of


def at(agency, incident, section=None, **query):
    return words_of(agency.get(f"/review/{incident.pk}/moment/", query), section)


def test_a_load_shows_the_sheet_the_advice_and_the_choice(derailment, agency):
    override = derailment.events.filter(kind="load_assigned")[1].seq

    assert f"Reason given {REASON}" in at(agency, derailment, event=override)
    assert "St. Clare Chosen" in at(agency, derailment, "advice", event=override)
    sheet = at(agency, derailment, "sheet", event=override)
    assert "Madigan Level II 16 min 2R 3Y 4G Reported 7 min 15 s earlier 1R 1Y 1R 2Y 4G" in sheet
    assert "Chosen 22 min 2R 5Y 10G Standard 3 min earlier 2R 5Y 10G" in sheet


def test_a_time_shows_only_what_was_known_by_then(derailment, agency):
    for typed in ("07:33:30", "7:33:30", "073330", "2026-12-18 07:33:30"):
        known = at(agency, derailment, at=typed)

        assert "Control St. Peter" in known
        assert "Madigan Level II 16 min 4R 5Y 10G Pending" in known


def test_it_shows_whom_a_hospital_had_not_yet_acknowledged(derailment, agency):
    assert "earlier 1R 1Y 1R 1Y 1R 2Y 4G" in at(agency, derailment, at="07:38:11")
    assert "earlier 1R 1Y 1R 2Y 4G" in at(agency, derailment, at="07:38:12")


@pytest.mark.parametrize(
    ("typed", "refusal"),
    [
        ("soon", "Give a time as 14:05"),
        ("25:61", "Give a time as 14:05"),
        ("9999-12-31 23:59", "Give a time as 14:05"),
        ("07:00", "The incident began later, at 07:33:00 PST"),
        ("2030-01-01 00:00", "That time is still to come."),
    ],
)
def test_a_bad_time_is_refused_and_stays_in_its_field(crash, agency, typed, refusal):
    page = agency.get(f"/review/{incident_at(crash).pk}/moment/", {"at": typed})

    assert refusal in words_of(page)
    assert f'value="{typed}"' in page.content.decode()


def test_a_time_after_midnight_and_one_that_came_twice_are_both_found(control, clock, agency):
    clock.move_to("2026-11-01T06:50:00Z")
    incident = incident_at(control.activate())
    clock.advance(hours=3)

    assert "At 00:10:00 PDT" in at(agency, incident, at="0010")
    assert "That time came twice. Show 01:30:00 PST" in at(agency, incident, at="01:30")
    assert "At 01:30:00 PST" in at(agency, incident, at="2026-11-01T01:30:00-08:00")


def test_every_event_has_a_page_and_no_other_number_has(control, crash, agency):
    control.send(crash, "red")
    incident = incident_at(crash)

    for seq in range(1, incident.last_seq + 1):
        assert f"event {seq}" in at(agency, incident, event=seq)
    assert agency.get(f"/review/{incident.pk}/moment/?event=999").status_code == 404


def test_every_kind_of_event_has_its_own_words(crash):
    timeline = Timeline(Record(incident_at(crash)))

    def is_worded(kind):
        try:
            return timeline.sentence(object.__new__(kind), None) is not None
        except AttributeError:  # Its case was reached, and asked for a field.
            return True

    assert [kind.kind for kind in Happening.__subclasses__() if not is_worded(kind)] == []
