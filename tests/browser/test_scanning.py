"""A hand scanner types a tag and then Enter. A phone has its camera."""

import base64

import pytest
from playwright.sync_api import expect

from apps.incidents.models import Load, Patient
from tests.barcodes import photo_of
from tests.browser.screens import (
    PHONE,
    assert_accessible,
    assert_nothing_overprints,
    expect_connected,
    in_both_browsers,
    keys,
    press,
)
from tests.cast import Caller
from tests.processes import wait_until

pytestmark = pytest.mark.slow

# A camera that shows a picture for as long as it is on.
CAMERA = """async (jpeg) => {
  const picture = Object.assign(new Image(), { src: `data:image/jpeg;base64,${jpeg}` });
  await picture.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: 960, height: 720 });
  setInterval(() => canvas.getContext("2d").drawImage(picture, 0, 0), 100);
  navigator.mediaDevices.getUserMedia = async () => (window.stream = canvas.captureStream());
}"""


@pytest.fixture
def control(region, server):
    return Caller(region, "control", "st-peter", http=server.http)


def tags():
    return list(Patient.objects.values_list("tag", flat=True))


@in_both_browsers
def test_enter_separates_tags_and_sends_no_form(visit, region, control):
    crash = control.activate()
    page = visit(region, "control", "st-peter")
    page.goto(f"/{crash}")
    page.get_by_label("Unit", exact=True).click()
    keys(page, "Medic 4\t1\t2")
    page.get_by_label("Green", exact=True).click()

    keys(page, "0041\n")  # The cursor was left in a count.
    page.get_by_label("Tags").click()
    keys(page, "0042\n\n0042\nT-43\n")
    expect(page.get_by_label("Tags")).to_have_value("0041 0042 T-43 ")
    assert Load.objects.count() == 0
    press(page, "Send the load")
    expect(page.get_by_label("Unit", exact=True)).to_be_empty()
    assert tags() == ["0041", "0042", "T-43"]

    page.goto(f"/{crash}patients/")
    press(page, "Edit patient 1")
    page.get_by_role("dialog").get_by_label("Tag", exact=True).focus()
    keys(page, "0099\n")
    page.get_by_role("dialog").get_by_label("Age").fill("30")
    press(page, "Save")
    expect(page.get_by_role("dialog")).to_be_hidden()
    assert Patient.objects.values_list("tag", "age")[0] == ("0099", 30)


@in_both_browsers
def test_at_the_door_a_scan_works_wherever_the_cursor_was_left(visit, region, control):
    wall = visit(region, "receiver", "madigan")
    expect_connected(wall)
    crash = control.activate()
    control.send(crash, {"triage": "red", "tag": "0042"}, unit="Medic 4", requested="madigan")
    press(wall, "+1 green")

    keys(wall, "0042\n")
    expect(wall.get_by_text("Medic 4 has arrived, with 1 patient.")).to_be_visible()

    wall.get_by_label("Red", exact=True).fill("2")
    keys(wall, "0007\n")
    expect(wall.get_by_role("heading", name="Add tag 0007 as a walk-in?")).to_be_visible()
    wall.get_by_role("dialog").get_by_label("Yellow").check()
    keys(wall, "0008\n")
    expect(wall.get_by_text("Tag 0008 was not entered")).to_be_visible()
    assert_accessible(wall)
    press(wall, "Add the walk-in")

    expect(wall.get_by_role("heading", name="Here: 3")).to_be_visible()
    expect(wall.get_by_role("textbox", name="Red")).to_have_value("2")
    assert sorted(tags()) == ["", "0007", "0042"]


def test_a_phone_reads_tags_with_its_camera_or_from_a_photo(visit, region, control):
    crash = control.activate()
    phone = visit(region, "scene", size=PHONE)
    phone.goto(f"/{crash}")
    phone.get_by_text("Air or bus, needs, tags").click()
    assert_nothing_overprints(phone)

    press(phone, "Camera")
    expect(phone.get_by_text("This page may not use the camera")).to_be_visible()
    assert_accessible(phone)
    photo = {"name": "tag.jpg", "mimeType": "image/jpeg", "buffer": photo_of("T-1", tilt=40)}
    phone.get_by_label("Take a photo").set_input_files(photo)
    expect(phone.get_by_label("Tags")).to_have_value("T-1 ")

    phone.evaluate(CAMERA, base64.b64encode(photo_of("T-2")).decode())
    press(phone, "Camera")
    expect(phone.get_by_label("Tags")).to_have_value("T-1 T-2 ")
    wait_until(lambda: not phone.evaluate("stream.active"))

    phone.route("**/tags/read/", lambda route: route.abort())
    press(phone, "Camera")
    expect(phone.get_by_text("Reading a barcode needs signal.")).to_be_visible()
