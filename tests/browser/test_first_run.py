import re

import pytest
from playwright.sync_api import expect

from tests.browser.screens import assert_accessible, expect_connected, press
from tests.cast import PASSWORD
from tests.processes import Server, environment

pytestmark = pytest.mark.slow

# As an agency saves it: a title, semicolons, decimal commas, and one heading of its own.
LIST = """Receiving hospitals;;;;;

Facility Name;Lat;Lon;County;Trauma;Pad
UCI Medical Center;33,7888;-117,8887;Orange;Level I;Y
St. Jude;33,8937;-117,9277;Orange;;N
Kindred Brea;33,9128;-117,9088;Orange;;N
"""


def follow(page, name):
    page.get_by_role("link", name=name).click()


def choose_password(page):
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password again").fill(PASSWORD)


def test_a_coordinator_gets_from_an_empty_folder_to_a_finished_drill(new_page, tmp_path):
    (tmp_path / "list.csv").write_text(LIST, encoding="cp1252")
    with Server(env=environment(HC_DATA_DIR=tmp_path / "data")) as server:
        page = new_page(server.url, timezone_id="America/Los_Angeles")
        page.goto(re.search(r"http\S+first-run\S+", server.output)[0])
        start_the_region(page)
        import_and_confirm(page, tmp_path / "list.csv")
        set_the_rules(page)
        screen = new_page(server.url)
        invite_a_department(page, screen)
        check_communications(page, screen)
        run_a_drill(page)
    assert "Traceback" not in server.output


def start_the_region(page):
    page.get_by_label("Name of your region").fill("Orange County")
    page.get_by_label("State").select_option("California")
    expect(page.get_by_label("Time zone")).to_have_value("America/Los_Angeles")
    page.get_by_label("Your username").fill("coordinator")
    choose_password(page)
    press(page, "Start")
    follow(page, "Start Import a hospital list")


def import_and_confirm(page, file):
    page.get_by_label("Hospital list").set_input_files(file)
    press(page, "Preview")
    page.get_by_label("Pad", exact=True).select_option("Helipad")
    press(page, "Preview again")
    expect(page.get_by_text("Row 4, UCI Medical Center")).to_be_visible()
    press(page, "Import")
    press(page, "Add the checked hospitals")
    expect(page.get_by_label("Helipad: UCI")).to_be_checked()
    expect(page.get_by_text("Does it have an emergency department?")).to_be_visible()
    assert_accessible(page)
    page.get_by_label("Receives patients: Kindred").uncheck()
    page.get_by_label("Burn: UCI").check()
    press(page, "Save and confirm")


def set_the_rules(page):
    follow(page, "Next: plan")
    press(page, "Use this plan Orange County")
    follow(page, "Next: control chain")
    page.get_by_label("One of your hospitals").select_option(label="UCI Medical Center")
    press(page, "Add to the chain")
    follow(page, "Next: landmarks")
    page.get_by_label("Name").fill("Angel Stadium")
    page.get_by_label("Where it is").fill("33.800, -117.883")
    press(page, "Add the landmark")
    expect(page.get_by_text("0.8 miles from UCI Medical Center")).to_be_visible()


def invite_a_department(page, screen):
    follow(page, "Next: people")
    press(page, "Make 3 links")
    screen.goto(page.get_by_label("Receiver, St. Jude").input_value())
    choose_password(screen)
    press(screen, "Save and log in")
    expect(screen.get_by_role("heading", name="No incident")).to_be_visible()
    screen.get_by_role("button", name="Test the sound").first.click()


def check_communications(page, screen):
    follow(page, "Readiness")
    press(page, "Send a communications test")
    press(screen, "Acknowledge")
    st_jude = page.get_by_role("row", name="St. Jude")
    expect(st_jude).to_contain_text(re.compile(r"On, with sound.*In \d+ s", re.DOTALL))
    assert_accessible(page)


def run_a_drill(page):
    follow(page, "Guide")
    follow(page, "Start Run a first drill")
    press(page, "Be control for a drill")
    page.get_by_label("Where").fill("Angel Stadium")
    page.get_by_label("How many patients").fill("40")  # Too many for it to end by itself.
    page.get_by_label("30 times").check()
    press(page, "Start the drill")
    expect_connected(page)
    page.get_by_role("group", name="Needs you now").get_by_text("Accept control").click()
    expect(page.get_by_label("Unit", exact=True)).to_be_visible()
    expect(page.get_by_role("group", name="Loads")).to_contain_text("→", timeout=60_000)
    page.get_by_text("More", exact=True).click()
    expect(page.get_by_role("button", name="End the incident")).to_be_visible()
    press(page, "End the incident")
    press(page, "End it and stand everyone down")
    follow(page, "Read the report")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Angel Stadium")
    page.get_by_role("banner").get_by_text("Control, UCI Medical Center").click()
    follow(page, "Change role")
    press(page, "Administrator")
    expect(page.get_by_role("heading", name="Orange County is set up")).to_be_visible()
