"""The review shows each slip beside its correction, and follows a patient who is moved on."""

import re

import pytest

from tests.review.story import AN, incident_at, words_of
from tests.review.test_forms import export, rows_of


def report_on(agency, path, section=None):
    return words_of(agency.get(f"/review/{incident_at(path).pk}/"), section)


def form(caller, path, name):
    return rows_of(export(caller, incident_at(path), f"{name}.csv"))


def send_to_st_clare(control, crash, *patients):
    return control.send(crash, *patients, unit="Medic 5", destination="st-clare", reason="Closest")


def test_a_corrected_load_counts_as_corrected_and_its_slip_is_shown(
    control, crash, agency, auditor
):
    load = send_to_st_clare(control, crash, "red", "red", "yellow")
    control.post(f"loads/{load['id']}/correct/", unit="Medic 6", patients=[{"triage": "yellow"}])
    report = report_on(agency, crash)

    assert "In 1 load, 1 patient (1 yellow) went to 1 hospital." in report
    assert "No red missed a trauma center." in report
    assert re.search(r"Overrides 1 .* 2 red, 1 yellow .* It was later corrected\.", report)
    slips = report.partition("Slips put right 1")[2]
    assert re.match(
        r".*said: Medic 5 with 2 red.* Correction .*Medic 6 \(als\) with 1 yellow", slips
    )
    (row,) = form(auditor, crash, "transport")
    assert (row["Unit"], row["Patients red"], row["Status"]) == (
        "Medic 6",
        "0",
        "Assigned, corrected",
    )
    assert [each["Triage"] for each in form(auditor, crash, "patients")] == ["yellow"]


def test_a_red_who_was_first_entered_as_yellow_missed_a_center_for_that_reason(
    control, crash, agency
):
    load = send_to_st_clare(control, crash, "yellow")
    control.post(f"loads/{load['id']}/correct/", patients=[{"triage": "red"}])

    assert "St. Clare Level IV Nobody aboard was entered as red" in report_on(
        agency, crash, "first"
    )


def test_whatever_was_taken_back_is_not_counted(control, st_clare, crash, agency):
    load = control.send(crash, "red", unit="Medic 1")["id"]
    for step in ("cancel", "undo", "depart", "arrive", "undo"):
        control.post(f"loads/{load}/{step}/")
    st_clare.post(f"{crash}walk-ins/", red=1, yellow=0, green=0)
    walk_in = st_clare.all(f"{crash}patients/")[0]["id"]
    st_clare.post(f"patients/{walk_in}/withdraw/")
    st_clare.post(f"patients/{walk_in}/restore/")
    control.post(f"{crash}end/")
    control.post(f"{crash}reopen/")
    report = report_on(agency, crash)

    assert "1 patient (1 red) went to 1 hospital. Not transported: 1 who walked in" in report
    assert "It is still live" in report
    assert "1 red missed a trauma center" in report
    assert "Medic 1 to Madigan was not acknowledged or marked as arrived." in report
    assert "Diverted and canceled loads" not in report
    assert "Slips put right: 4" in report


@pytest.fixture
def moved_on(control, st_clare, crash, clock):
    """A red by ambulance and a red walk-in, both at St. Clare, go on to Madigan."""
    control.post(f"loads/{send_to_st_clare(control, crash, AN)['id']}/arrive/")
    st_clare.post(f"{crash}walk-ins/", red=2, yellow=0, green=0)
    clock.advance(minutes=10)
    two = [each["id"] for each in st_clare.all(f"{crash}patients/")[:2]]
    return control.post(f"{crash}transfers/", unit="Medic 8", patients=two)["id"]


def test_a_transferred_patient_is_counted_once_and_followed(moved_on, control, crash, agency):
    control.post(f"loads/{moved_on}/depart/")
    control.post(f"{crash}end/")
    report = report_on(agency, crash)

    assert "3 reds missed a trauma center" in report
    assert "Transfers later took 2 of them to a trauma center." in report
    assert (
        "Came without an ambulance. Moved on to Madigan (Level II), from 07:43 PST: #2." in report
    )
    assert (
        "In 1 load, 1 patient (1 red) went to 1 hospital. "
        "Not transported: 2 who walked in at a hospital. "
        "In 1 transfer, 2 patients (2 red) went on from one hospital to another."
    ) in report
    assert "Medic 8 2R #1, #2 St. Clare Madigan" in report_on(agency, crash, "transfers")
    seq = incident_at(crash).events.get(kind="transfer_assigned").seq
    moment = agency.get(f"/review/{incident_at(crash).pk}/moment/?event={seq}")
    assert "Madigan Chosen" in words_of(moment, "advice")


def test_the_forms_give_a_transferred_patient_one_number_and_each_stay(
    moved_on, control, crash, auditor, st_clare, madigan
):
    control.post(f"loads/{moved_on}/depart/")
    madigan.post(f"loads/{moved_on}/arrive/")
    madigan.post(f"patients/{madigan.all(f'{crash}patients/')[0]['id']}/", do_not_disclose=True)

    def cells(caller, name, *columns):
        return [" | ".join(row[each] for each in columns) for row in form(caller, crash, name)]

    assert cells(auditor, "patients", "Number", "Destination", "Earlier") == [
        "1 | Madigan | Medic 5 to St. Clare, 07:33 PST",
        "2 | Madigan | Walk-in to St. Clare, 07:33 PST",
        "3 | St. Clare | ",
    ]
    assert cells(st_clare, "tracking", "Number", "Came by", "Disposition") == [
        "1 | Medic 5 | Transfer by Medic 8 to Madigan",
        "2 | Walk-in | Transfer by Medic 8 to Madigan",
        "3 | Walk-in | ",
    ]
    assert cells(madigan, "tracking", "Number", "Name", "Came by") == [
        f"1 | {AN['name']} (DO NOT DISCLOSE) | Medic 8, from St. Clare",
        "2 |  | Medic 8, from St. Clare",
    ]
    assert cells(auditor, "transport", "Patient numbers", "Transfer from") == [
        "#1 | ",
        "#1; #2 | St. Clare",
    ]


@pytest.mark.parametrize("is_canceled", [True, False])
def test_a_transfer_that_did_not_leave_moved_nobody(
    moved_on, control, crash, agency, auditor, is_canceled
):
    if is_canceled:
        control.post(f"loads/{moved_on}/cancel/")
    control.post(f"{crash}end/")

    sheet = {row["Hospital"]: row for row in form(auditor, crash, "capability")}
    assert (sheet["St. Clare"]["Sent red"], sheet["St. Clare"]["Walk-ins red"]) == ("1", "2")
    assert sheet["Madigan"]["Sent red"] == "0"
    assert "Moved on" not in report_on(agency, crash)


def test_a_red_who_is_moved_away_from_a_center_is_listed(control, madigan, crash, agency):
    madigan.post(f"{crash}walk-ins/", red=1, yellow=0, green=0)
    red = [madigan.all(f"{crash}patients/")[0]["id"]]
    away = {"destination": "st-clare", "reason": "Swamped"}
    control.post(f"{crash}transfers/", unit="Aid 3", patients=red, **away)

    first = report_on(agency, crash, "first")

    assert "#1 Aid 3, from Madigan St. Clare Level IV Control chose it by override." in first


def test_walk_ins_taken_back_by_count_are_one_slip(crash, st_clare, agency):
    st_clare.post(f"{crash}walk-ins/", green=33)

    st_clare.post(f"{crash}walk-ins/withdraw/", green=30)

    assert "So were 29 more." in report_on(agency, crash).partition("Slips put right 1")[2]


def test_a_red_who_walked_in_and_died_is_still_counted(control, st_clare, crash, agency):
    st_clare.post(f"{crash}walk-ins/", red=2)
    st_clare.post(f"patients/{st_clare.all(f'{crash}patients/')[0]['id']}/", triage="black")

    report = report_on(agency, crash)

    assert "2 who walked in at a hospital" in report
    assert "2 reds missed a trauma center" in report


def test_a_red_who_died_waiting_for_a_transfer_still_missed_a_center(
    control, st_clare, crash, agency
):
    st_clare.post(f"{crash}walk-ins/", red=2)
    ids = [each["id"] for each in st_clare.all(f"{crash}patients/")]
    load = control.post(f"{crash}transfers/", unit="T3", patients=ids)
    st_clare.post(f"patients/{ids[0]}/", triage="black")
    control.post(f"loads/{load['id']}/depart/")

    assert "2 reds missed a trauma center" in report_on(agency, crash)
