"""What an import does to the hospitals that are there already."""

from datetime import UTC, datetime

import pytest
from django.db import DatabaseError, connection

from apps.core import clock
from apps.core.counts import Counts
from apps.core.refusals import Refusal
from apps.regions.lists.importing import load_hospitals
from apps.regions.lists.report import Change, Topic
from apps.regions.models import Hospital

LAST_YEAR = datetime(2025, 3, 1, tzinfo=UTC)


@pytest.fixture
def mercy(db):
    return Hospital.objects.create(
        id="0042",
        name="Mercy Hospital",
        latitude=47.05,
        longitude=-122.85,
        zip_code="98506",
        phone="360-555-0142",
        trauma_level=3,
        burn=True,
        inventory_red=2,
        inventory_at=LAST_YEAR,
    )


def everything():
    return list(Hospital.objects.order_by("id").values())


def test_an_id_that_lost_its_zeros_updates_the_same_hospital(imported, mercy):
    report = imported("id,name\n42,Mercy Health")

    assert report.changed[0].changes == (Change("name", "Mercy Hospital", "Mercy Health"),)
    assert Hospital.objects.values_list("id", "name").get() == ("0042", "Mercy Health")


def test_an_imported_hospital_is_found_by_its_id_without_the_zeros(imported):
    imported("id,name,lat,lon\n007,Lakeside,47,-122")

    assert Hospital.objects.by_id("7").id == "007"


def test_importing_a_list_without_ids_twice_changes_nothing(imported):
    content = """
        name,lat,lon,zip,inventory_red
        Memorial,47.050,-122.85,,0
        Memorial,47.055,-122.85,,1
        Memorial,,,98405,2
    """
    imported(content)
    before = everything()

    report = imported(content)

    assert len(before) == len(report.unchanged) == 3
    assert everything() == before


def test_a_row_without_an_id_updates_its_namesake_at_the_same_place(imported, mercy):
    report = imported("name,lat,lon\nMERCY HOSPITAL,47.051,-122.85\nMercy Hospital,45.5,-122.6")

    assert [each.id for each in report.changed] == ["0042"]
    assert [each.row for each in report.added] == [3]


def test_an_import_never_erases_what_the_file_does_not_mention(imported, mercy):
    Hospital.objects.update(receives=False)
    before = everything()

    report = imported("id,zip,phone,trauma,burn,red,status\n42,98506,NOT AVAILABLE,N/A,,-999,OPEN")

    assert len(report.unchanged) == 1
    assert everything() == before


def test_a_plain_no_takes_a_fact_away(imported, mercy):
    imported("id,trauma_level,burn\n42,none,no")

    assert Hospital.objects.values_list("trauma_level", "burn").get() == (None, False)


def test_a_public_type_yields_to_what_she_confirmed_but_a_closure_does_not(imported, mercy):
    Hospital.objects.update(confirmed_at=LAST_YEAR)

    imported("id,type\n42,PSYCHIATRIC")
    assert Hospital.objects.get().receives

    imported("id,status\n42,CLOSED")
    assert not Hospital.objects.get().receives


def test_real_coordinates_replace_an_approximate_position(imported):
    imported("id,name,zip\n1,Lakeside,98506")
    imported("id,lat,lon\n1,47.05,-122.85")

    assert Hospital.objects.values_list("latitude", "approximate").get() == (47.05, False)


def test_an_inventory_is_dated_only_when_it_changes(imported, mercy):
    today = datetime(2026, 3, 1, tzinfo=UTC)
    with clock.set_to(today):
        imported("id,name,inventory_red\n42,Mercy Health,2")
        assert Hospital.objects.get().inventory_at == LAST_YEAR

        imported("id,name,zip,inventory_red\n42,,,0\n43,Lakeside,98405,0")

    assert [(each.inventory, each.inventory_at) for each in Hospital.objects.all()] == [
        (Counts(0, 0, 0), today)
    ] * 2


@pytest.mark.parametrize(
    ("row", "topic"),
    [
        ("MERCY HOSPITAL,98506,47.09,-122.85", Topic.TWIN),
        ("Capital Health,98506,47.0501,-122.85", Topic.SAME_SITE),
    ],
)
def test_a_known_hospital_under_a_new_id_is_reported(imported, mercy, row, topic):
    [warning] = imported(f"id,name,zip,lat,lon\n99,{row}").warnings

    assert warning.topic is topic
    assert "id 0042" in warning.message


def test_another_agencys_id_does_not_overwrite_a_different_hospital(imported, mercy):
    report = imported("id,name,lat,lon\n42,Gulf General,30.4,-87.2\n43,Bay General,30.2,-85.7")

    assert [each.topic for each in report.skipped] == [Topic.ID_TAKEN]
    assert Hospital.objects.by_id("42").name == "Mercy Hospital"


def test_an_administrator_changes_only_the_hospitals_that_are_hers(imported, south_sound, mercy):
    hers = set(south_sound.hospitals.all())

    report = imported("id,decon\n42,yes\npeter,yes", may_change=hers.__contains__)

    assert [(each.row, each.topic) for each in report.skipped] == [(2, Topic.FORBIDDEN)]
    assert [each.id for each in Hospital.objects.filter(decon=True)] == ["peter"]


def test_what_a_hospital_saves_during_an_import_is_kept(imported, mercy):
    def save_an_inventory_meanwhile(hospital):
        return bool(Hospital.objects.update(inventory_red=9))

    imported("id,name\n42,Mercy Health", may_change=save_an_inventory_meanwhile)

    assert Hospital.objects.values_list("name", "inventory_red").get() == ("Mercy Health", 9)


def test_a_preview_reports_what_the_import_will_do_and_changes_nothing(imported, mercy):
    content = "id,name,zip\n42,Mercy Health,\n43,Lakeside,98405\n44,Nowhere,"
    before = everything()

    preview = imported(content, dry_run=True)

    assert everything() == before
    assert preview == imported(content)


def test_an_import_that_fails_halfway_changes_nothing(imported, mercy):
    def fail_on_updates(execute, sql, *arguments):
        if "ON CONFLICT" in sql:
            raise DatabaseError("The disk is full.")
        return execute(sql, *arguments)

    before = everything()
    with connection.execute_wrapper(fail_on_updates), pytest.raises(DatabaseError):
        imported("id,name,zip\n43,Lakeside,98405\n42,Mercy Health,")

    assert everything() == before


def test_only_the_chosen_state_is_imported(imported):
    content = "name,state,zip\nMercy,WA,98506\nRose City,OR,97201\nLakeside,washington,98405"

    report = imported(content, state="wa")

    assert [each.name for each in report.added] == ["Mercy", "Lakeside"]
    assert report.in_other_states == 1
    with pytest.raises(Refusal, match="None of its hospitals is in TX"):
        imported(content, state="TX")


def test_a_list_that_ships_with_a_program_loads_whole_or_not_at_all(db, tmp_path):
    path = tmp_path / "hospitals.csv"
    path.write_text("id,name,zip\nb,Mercy,98506\na,Lakeside,\n")
    with pytest.raises(Refusal, match="Row 3"):
        load_hospitals(path)
    assert everything() == []

    path.write_text("id,name,zip\nb,Mercy,98506\na,Lakeside,98405\n")
    assert [each.id for each in load_hospitals(path)] == ["b", "a"]
