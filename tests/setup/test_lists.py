import pytest

from apps.regions.lists.postal import STATE_NAMES
from apps.regions.models import Hospital
from apps.setup.models import Upload
from tests import cast
from tests.setup.forms import Visitor

YELM = "name,latitude,longitude\nYelm General,46.94,-122.61\n"


def test_a_preview_changes_nothing_and_the_import_does_what_it_showed(admin):
    preview = admin.upload(YELM + "Nowhere,,\n")

    assert "to add 1 to change 0 unchanged 0 skipped 1" in preview.text
    assert "Row 3, Nowhere: It has neither coordinates nor a known ZIP code." in preview.text
    assert not Hospital.objects.filter(name="Yelm General").exists()

    assert "1 added, 0 changed, 0 unchanged, 1 skipped" in preview.press("Import").text
    assert Hospital.objects.filter(name="Yelm General").exists()
    assert "Imported list.csv: 1 added" in admin.open("/setup/history/").text
    assert not Upload.objects.exists()


def test_columns_that_are_not_recognized_are_mapped_by_hand(admin):
    stuck = admin.upload("Who,Up,Across\nYelm General,46.94,-122.61\n")
    assert "No column is known to hold names" in stuck.text

    mapped = stuck.press("Preview again", column0="name", column1="latitude", column2="longitude")
    mapped.press("Import")

    assert Hospital.objects.get(name="Yelm General").latitude == 46.94


def test_a_mapping_that_was_changed_after_the_preview_is_previewed_first(admin):
    preview = admin.upload("name,latitude,longitude,Unit\nYelm General,46.94,-122.61,yes\n")

    again = preview.press("Import", column3="burn")

    assert "Nothing is imported yet" in again.text
    assert not Hospital.objects.filter(name="Yelm General").exists()
    again.press("Import")
    assert Hospital.objects.get(name="Yelm General").burn


def test_a_preview_in_an_old_tab_does_not_import_a_later_file(admin):
    old = admin.upload(YELM)
    admin.upload(YELM.replace("Yelm", "Rainier"))

    assert "replaced by a later one" in old.press("Import").text
    assert Hospital.objects.count() == len(cast.HOSPITALS)


def test_another_administrator_cannot_open_her_upload(admin, king):
    preview = admin.upload(YELM)

    assert "Yelm" not in Visitor(cast.logged_in(king, "admin")).open(preview.path).text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"just one line", "It needs a row of headings"),
        (b"name,x,y\nYelm General,1093000,593000\n", "projected"),
    ],
)
def test_an_unusable_file_is_refused_with_its_cause(admin, content, cause):
    page = admin.upload(content)

    assert cause in page.text
    assert 'value="import"' not in page.source


def test_a_guessed_encoding_is_reported_and_can_be_overruled(admin):
    content = YELM.replace("Yelm General", "Szpital Łódź").encode("cp1250")

    assert "The file is not UTF-8" in admin.upload(content).text
    admin.upload(content, encoding="cp1250").press("Import")

    assert Hospital.objects.filter(name="Szpital Łódź").exists()


def test_a_national_list_keeps_the_other_states_unless_she_says(admin):
    rows = [f"{code} General,{code},47,-122.{n}" for n, code in enumerate(STATE_NAMES, 10)]

    preview = admin.upload("\n".join(["name,state,latitude,longitude", *rows]))

    assert f"to add {len(rows)} " in preview.text
    narrowed = preview.press("Preview again", state="WA")
    assert f"outside WA, left out {len(rows) - 1}" in narrowed.text


def test_the_full_report_has_every_row(admin):
    rows = [f"Site {n},46.{n},-122.6" for n in range(100, 250)]
    preview = admin.upload("\n".join(["name,latitude,longitude", *rows]))

    report = preview.submit("Download").getvalue().decode()

    assert "Site 249" not in preview.text
    assert "Row 151, Site 249" in report


def test_another_regions_hospital_is_skipped(admin, king):
    preview = admin.upload("id,phone\nharborview,206-555-0199\nmadigan,253-555-0199\n")
    preview.press("Import")

    assert "You may not change Harborview" in preview.text
    assert [each.pk for each in Hospital.objects.filter(phone__endswith="0199")] == ["madigan"]


def test_a_long_list_leaves_what_she_confirmed_unless_she_says_otherwise(admin):
    admin.open("/setup/hospitals/").press("Save and confirm")
    rows = [f"{each[0]},{each[1].upper()}" for each in cast.HOSPITALS]

    preview = admin.upload("\n".join(["id,name", *rows]))

    assert "The file would change name from 'Capital' to 'CAPITAL'" in preview.text
    assert "to change 11 unchanged 0 skipped 2" in preview.text
    assert "to change 13 " in preview.press("Preview again", keep_confirmed=None).text


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_the_export_imports_again_unchanged(admin, ending):
    exported = admin.client.get(f"/setup/hospitals/export.{ending}").getvalue()

    preview = admin.upload(exported, name=f"ours.{ending}")

    assert "to add 0 to change 0 unchanged 2 skipped 0" in preview.text


def test_she_is_asked_about_a_long_list_that_does_not_say_who_receives(admin):
    rows = "".join(f"Alder Court {n},{44 + n / 100:.2f},-121\n" for n in range(250))

    asked = admin.upload(YELM.replace("General", "Hospital") + rows)

    assert "Nothing says whether 250 of its 251 places take emergency patients" in asked.text
    assert "What importing would do" not in asked.text
    asked.press("Preview again", assume_receiving="no").press("Import")
    assert Hospital.objects.get(name="Yelm Hospital").receives
    assert Hospital.objects.filter(name__startswith="Alder", receives=False).count() == 250
