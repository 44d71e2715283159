import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.plans import built_in, parse_plan
from apps.regions.places import find_place
from apps.setup.queries.plan_words import in_plain_words
from tests import cast
from tests.setup.forms import Visitor


def plan_of(region):
    region.refresh_from_db()
    return region.plan


def use_file(admin, content):
    file = SimpleUploadedFile("ours.toml", content)
    return admin.open("/setup/plan/").press("Use my file", plan=file)


def test_she_chooses_a_built_in_plan_and_reads_it_in_plain_words(admin, region):
    page = admin.open("/setup/plan/").press("Use this plan Orange County")

    assert plan_of(region) == built_in("orange-county")
    assert "Your plan: Orange County" in page.text
    assert "At first, every hospital in the region." in page.text


def test_the_name_of_a_plan_is_never_taken_for_a_path(admin, region, tmp_path):
    (tmp_path / "plan.toml").write_text('title = "On the server"')

    page = admin.open("/setup/plan/").press("Use this plan", name=str(tmp_path / "plan.toml"))

    assert (page.status, plan_of(region).title) == (404, "Thurston County")


def test_her_own_file_is_described_by_its_values_and_downloads_again(admin):
    text = 'extends = "king-county"\n[timers]\npoll_seconds = 90\n'

    page = use_file(admin, text.replace("\n", "\r\n").encode("utf-16"))

    assert "It has 90 seconds to answer." in page.text
    assert admin.client.get("/setup/plan/file/").text == text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"[timers]\npol_seconds = 90", "timers.pol_seconds: there is no such key"),
        (b"%PDF-1.7 \xff", "A written plan cannot be read"),
    ],
)
def test_a_bad_plan_file_leaves_the_plan_alone(admin, region, content, cause):
    assert cause in use_file(admin, content).text
    assert plan_of(region).title == "Thurston County"


def test_a_poll_that_grows_with_the_level_is_told_level_by_level():
    said = in_plain_words(parse_plan('extends = "standard-tally"'))

    assert (
        "From 5 patients: the 2 closest hospitals and the closest trauma" in said["Who is polled"]
    )
    assert "From 21 patients: the 4 closest hospitals" in said["Who is polled"]
    assert "inventory" not in said["If a hospital is silent"]


def test_the_chain_is_added_to_reordered_and_shortened(admin, region):
    page = admin.open("/setup/chain/?words=overl").press("Add Overlake")
    page.press("Move up Good Samaritan").press("Remove Harborview")

    assert [each.pk for each in region.chain()] == ["good-sam", "st-peter", "overlake"]


def test_the_last_control_site_cannot_be_removed_even_from_an_old_page(admin, region):
    page = admin.open("/setup/chain/")
    page.press("Remove Harborview").press("Remove Good Samaritan")

    assert "Add the new one first" in page.press("Remove St. Peter").text
    assert len(region.chain()) == 1


def test_a_dispatch_center_joins_the_chain_and_receives_nobody(admin, region):
    admin.open("/setup/hospitals/add/?control").press("Save", name="TCOMM", place="47.03, -122.87")

    assert (region.chain()[-1].name, region.chain()[-1].receives) == ("TCOMM", False)


def test_a_landmark_is_understood_at_activation_until_it_is_removed(admin, region):
    page = admin.open("/setup/landmarks/").press("Add", name="Mounts Road", place="47.08, -122.68")

    assert "miles from St. Peter" in page.text
    assert find_place("mounts road", region).position.latitude == 47.08
    assert "already" in page.press("Add", name="MOUNTS ROAD", place="Lacey").text
    page.press("Remove Mounts Road")
    assert not region.landmarks.exists()


def test_another_regions_landmark_cannot_be_removed(admin, king):
    theirs = king.landmarks.create(name="Stadium", latitude=47.6, longitude=-122.3)

    assert admin.client.post(f"/setup/landmarks/{theirs.pk}/remove/").status_code == 404
    assert king.landmarks.exists()


def test_settings_are_saved_and_recorded_for_her_region_alone(admin, region, king):
    admin.open("/setup/region/").press("Save", retention_days=90)

    region.refresh_from_db()
    assert region.retention_days == 90
    assert "retention days from blank to 90" in admin.open("/setup/history/").text
    assert "retention" not in Visitor(cast.logged_in(king, "admin")).open("/setup/history/").text
