"""Tags are read by a camera, and scanned at the receiver's door."""

import json
from io import BytesIO

import pytest
from PIL import Image

from apps.incidents.models import Load, Patient
from tests.barcodes import photo_of
from tests.boards.conftest import Person, words_of

HTMX = {"HX-Request": "true"}


def read(person, picture):
    return person.client.post("/tags/read/", picture, "image/jpeg", headers=HTMX)


def scan(person, incident, tag):
    return person.client.post(f"/{incident}scan/", {"tag": tag}, headers=HTMX)


def said(response):
    return json.loads(response["HX-Trigger"])["done"]["said"]


def tagged(*tags):
    return [{"triage": "yellow", "tag": tag} for tag in tags]


def arrived():
    return list(Load.objects.filter(status="arrived").values_list("unit", flat=True))


@pytest.mark.parametrize("symbology", ["Code128", "Code39", "QRCode", "DataMatrix"])
@pytest.mark.parametrize("tilt", [0, 45, 90, 160])
def test_a_camera_reads_a_tag_of_any_symbology_at_any_tilt(medic, symbology, tilt):
    photo = photo_of("WA-0042", symbology=symbology, tilt=tilt)
    assert read(medic, photo).json() == {"tags": ["WA-0042"]}


@pytest.mark.parametrize(
    ("printed", "tags"),
    [([], []), (["T1", "T1"], ["T1"]), (["T1", "T2"], ["T1", "T2"]), (["CA 12\t3"], ["CA123"])],
)
def test_each_different_tag_in_view_is_given_once(medic, printed, tags):
    assert sorted(read(medic, photo_of(*printed)).json()["tags"]) == tags


def test_what_is_not_a_picture_of_a_tag_is_refused_with_the_cause(medic):
    huge = BytesIO()
    Image.new("1", (3000, 3000)).save(huge, "PNG")
    for picture, cause in (
        (b"", "not a JPEG or PNG"),
        (photo_of("T1")[:700], "not a JPEG or PNG"),
        (huge.getvalue(), "more than 4,000,000 pixels"),
        (photo_of("x" * 41, symbology="QRCode"), "not a tag"),
    ):
        response = read(medic, picture)
        assert (response.status_code, cause in response.text) == (400, True), response.text


def test_a_scan_marks_its_load_arrived_and_its_fellows_change_nothing(crash, control, wall):
    control.send(crash, *tagged("T-001", "T-002"), unit="Medic 4", requested="madigan")
    control.send(crash, *tagged("T-1001"), unit="Medic 5", requested="madigan")

    assert said(scan(wall, crash, "t001")) == "Medic 4 has arrived, with 2 patients."
    assert said(scan(wall, crash, "T-002")) == "Tag T-002 is here already: Patient 2."
    assert arrived() == ["Medic 4"]


def test_an_unknown_tag_is_offered_as_a_walk_in_and_added_once(crash, control, wall):
    control.send(crash, *tagged("T-1001"), requested="madigan")

    assert "Add tag 1001 as a walk-in?" in words_of(scan(wall, crash, "1001"))
    assert (arrived(), Patient.objects.count()) == ([], 1)
    add = "tagged-walk-in?hospital=madigan"
    assert "Choose the patient's color." in words_of(wall.tries(crash, add, tag="1001"))
    wall.does(crash, add, tag="1001", triage="red")

    walk_in = Patient.objects.get(status="walk_in")
    assert (walk_in.tag, walk_in.triage, walk_in.hospital.pk) == ("1001", "red", "madigan")
    assert "here already" in said(scan(wall, crash, "1001"))


def test_a_tag_bound_elsewhere_arrives_nowhere_and_gives_nothing_away(crash, control, wall):
    control.send(crash, *tagged("T1"), unit="Medic 4", destination="st-clare", reason="Asked")

    offer = words_of(scan(wall, crash, "T1"))

    assert "entered, but not as coming to you" in offer
    assert not any(each in offer for each in ("Medic 4", "St. Clare"))
    assert arrived() == []


def test_a_tag_on_two_loads_is_left_to_a_person(crash, control, wall):
    for unit in ("Medic 4", "Medic 5"):
        control.send(crash, *tagged("T1"), unit=unit, requested="madigan")

    assert "Tag T1 is on Medic 4 and Medic 5." in scan(wall, crash, "T1").text
    assert arrived() == []


def test_a_load_is_scanned_in_after_its_incident_has_ended(crash, control, wall):
    control.send(crash, *tagged("T1"), unit="Medic 4", requested="madigan")
    control.post(f"{crash}end/")

    assert "No load that is coming to you has tag T2." in scan(wall, "receiving/", "T2").text
    assert "Medic 4 has arrived" in said(scan(wall, "receiving/", "T1"))


def test_a_drills_tag_does_not_stand_for_a_real_patient(control, wall):
    drill = control.activate(drill=True)
    control.send(drill, *tagged("T1"), requested="madigan")

    assert "as a walk-in?" in words_of(scan(wall, control.activate(), "T1"))
    assert arrived() == []


def test_a_backup_control_site_scans_at_its_own_door(crash, control, region):
    control.post(f"{crash}polls/", hospitals=["good-sam"])
    assert "as a walk-in?" in words_of(scan(Person(region, "control", "good-sam"), crash, "T1"))


@pytest.mark.parametrize(
    ("tag", "cause"), [(" ", "Scan a tag"), ("9" * 41, "at most 40"), ("a\0", "Null")]
)
def test_a_scan_that_is_no_tag_is_refused(crash, wall, tag, cause):
    response = scan(wall, crash, tag)
    assert (response.status_code, cause in response.text) == (400, True)
