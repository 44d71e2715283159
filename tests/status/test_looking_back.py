"""The agency's hours of diversion, and the history of who said what."""

import csv
import io
from datetime import datetime

import pytest
from python_calamine import CalamineWorkbook

from apps.regions.models import Hospital
from tests.boards.conftest import Person

OURS = "hospitals/madigan/status/"


@pytest.fixture
def agency(region, clock):
    clock.move_to(datetime.fromisoformat("2027-01-01T12:00-08:00"))  # Or its login would lapse.
    return Person(region, "auditor")


def at(clock, moment):
    clock.move_to(datetime.fromisoformat(moment))


def rows_of(person, path):
    return list(csv.reader(io.StringIO(person.client.get(path).content.decode("utf-8-sig"))))


def hours(person, year):
    """Madigan's months that have any."""
    rows = rows_of(person, f"/review/diversion.csv?year={year}")
    found = {row[2]: [float(each) for each in row[3:]] for row in rows if row[0] == "madigan"}
    return {month: figures for month, figures in found.items() if any(figures)}


def test_hours_fall_in_the_regions_own_months_across_a_clock_change(madigan, agency, clock):
    at(clock, "2026-10-31T23:30-07:00")
    madigan.post(OURS, status="diverting")
    at(clock, "2026-11-01T01:00-07:00")
    madigan.post(OURS, status="diverting")  # Extended, through the hour that comes twice.
    at(clock, "2026-11-01T01:45-08:00")
    madigan.post(OURS, status="open")
    at(clock, "2026-11-20T10:00-08:00")
    madigan.post(OURS, status="diverting", lost=["ct"])  # It expires while the server is down.
    at(clock, "2026-12-31T20:00-08:00")
    madigan.post(OURS, status="closed")
    at(clock, "2027-01-01T06:00-08:00")

    assert hours(agency, 2026) == {
        "2026-10": [0.5, 1, 0],
        "2026-11": [4.75, 1, 0],
        "2026-12": [0, 0, 4],
    }
    assert hours(agency, 2027) == {"2027-01": [0, 0, 6]}
    page = agency.reads("review/diversion/?year=2026")
    assert "October: 0.5 h" in page
    assert "Madigan 5.3 2 4.0" in page


def test_the_spreadsheet_has_numbers_and_a_name_stays_text(madigan, agency, clock):
    Hospital.objects.filter(pk="madigan").update(name="=Madigan")
    madigan.post(OURS, status="diverting")
    clock.advance(minutes=90)

    content = agency.client.get("/review/diversion.xlsx").content

    sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0)
    assert sheet.to_python()[1] == ["madigan", "=Madigan", "2027-01", 1.5, 1, 0]
    assert rows_of(agency, "/review/diversion.csv")[1][1] == "'=Madigan"


def test_the_history_keeps_each_change_and_who_made_it(madigan, control, agency, clock):
    madigan.post(OURS, status="closed", reason="Fire")
    clock.advance(minutes=10)
    control.post(OURS, status="diverting", reason="Catching up")
    clock.advance(hours=3)
    madigan.post(f"{control.activate(drill=True)}outages/", reason="Pretend")

    _, later, first = rows_of(agency, "/review/status.csv")

    began, changed = "2027-01-01 12:00 PST", "2027-01-01 12:10 PST"
    assert first == ["Madigan", "Closed", "Fire", began, madigan.name, changed, control.name]
    assert later[4:] == [control.name, "2027-01-01 14:10 PST", "Expired"]
    assert " ".join(first) in agency.reads("review/status/?hospital=madigan")
    assert f"{began} {madigan.name}" in agency.reads("review/status/?show=check-ins")
    assert "Nothing yet" in agency.reads("review/status/?hospital=capital")


def test_a_department_looks_back_on_itself_alone(control, wall):
    control.post("hospitals/capital/status/", status="diverting", reason="Full")

    assert "Capital" not in wall.reads("review/status/") + wall.reads("review/diversion/")
    assert wall.client.get("/review/status.csv?hospital=capital").status_code == 400


@pytest.mark.parametrize("year", ["", "last", "0", "99999"])
def test_a_year_that_is_none_is_refused(agency, year):
    assert agency.client.get(f"/review/diversion/?year={year}").context["form"].errors
    assert agency.client.get(f"/review/diversion.csv?year={year}").status_code == 400
