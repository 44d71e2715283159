"""Hospitals that may not be what their list says."""

import pytest
from django.core.management import call_command
from django.utils import timezone

from apps.regions.lists.importing import import_table
from apps.regions.lists.tables import read_table
from apps.regions.models import Hospital
from tests.incidents.stories import (
    add,
    warned,
)


def test_a_centers_second_listing_gets_no_red_until_it_is_confirmed(control):
    listed = b"""id,name,latitude,longitude,phone,beds,trauma
main,Mercy Medical Center,47.12,-122.62,253-555-0100,487,Level I
annex,Mercy Medical Center - Brook Campus,47.09,-122.67,253-555-0100,487,Level I
shore,Mercy Medical Center Shoreline,47.6,-122.0,253-555-0100,120,Level I
"""
    import_table(read_table(listed, name="list.csv"))
    crash = control.activate(total=0)

    assert [each.pk for each in Hospital.objects.filter(second_listing=True)] == ["annex"]
    assert control.send(crash, "red")["destination"] == "main"
    control.tally(crash, 2, hospital="annex")
    assert control.send(crash, "red")["destination"] == "main"
    Hospital.objects.filter(pk="annex").update(confirmed_at=timezone.now())
    assert control.send(crash, "red")["destination"] == "annex"


def test_an_adult_goes_last_to_an_unconfirmed_hospital_that_is_named_for_children(control):
    add("dupont children's", 47.083, -122.676, trauma_level=1)
    crash = control.activate()

    assert control.send(crash, "red")["destination"] == "madigan"
    asked = control.send(crash, "red", requested="dupont children's")
    assert warned(asked, "may take only children. Ask it.")
    Hospital.objects.update(confirmed_at=timezone.now())
    assert control.send(crash, "red")["destination"] == "dupont children's"


def test_a_hospital_named_for_elective_surgery_gets_no_red_until_it_gives_a_tally(control):
    add("surgery specialty", 47.083, -122.676)
    add("center for infectious disease", 47.084, -122.676)
    leak = control.activate(kind="medical")
    assert control.send(leak, "red")["destination"] == "madigan"

    control.tally(leak, 2, hospital="surgery specialty")

    assert control.send(leak, "red")["destination"] == "surgery specialty"


def test_a_childrens_trauma_center_that_the_list_calls_general_gets_red_children(control, tmp_path):
    listed = tmp_path / "list.csv"
    listed.write_text(
        "id,name,latitude,longitude,type,trauma,beds\n"
        "kids,Childrens Hosp,47.083,-122.676,GENERAL ACUTE CARE,LEVEL I PEDIATRIC,300\n"
        "tiny,Neighborhood Hospital,47.084,-122.676,GENERAL ACUTE CARE,NOT AVAILABLE,8\n"
    )
    call_command("import_hospitals", listed)
    crash = control.activate()

    assert control.send(crash, {"triage": "red", "age": 6})["destination"] == "kids"
    assert control.send(crash, "red", requested="kids")["destination"] != "kids"
    assert warned(control.send(crash, "yellow", requested="tiny"), "may have very few beds")
    assert not warned(control.send(crash, "green", requested="tiny"), "may have very few beds")
    assert control.send(crash, *["green"] * 45, mode="bus")["destination"] != "tiny"


@pytest.mark.parametrize(
    ("name", "is_doubted"),
    [
        ("Oak Woods Geriatric Hospital", True),
        ("State Univ Hospital - Univ Ortho", True),
        ("Lee Correctional Institution Infirmary", True),
        ("Valley Medical Center D/P SNF", True),
        ("Prairie Heart Hospital", True),
        ("Sacred Heart Hospital", False),
        ("Norton Northside Hospital & Nursing Home", False),
    ],
)
def test_a_name_that_tells_of_no_emergency_room_is_passed_over(control, name, is_doubted):
    Hospital.objects.filter(pk="madigan").update(name=name, trauma_level=None)

    load = control.send(control.activate(kind="medical"), "red")

    assert (load["destination"] != "madigan") is is_doubted


def test_a_large_hospitals_small_neighbors_and_its_annex_are_doubted(db, tmp_path):
    listed = tmp_path / "list.csv"
    listed.write_text(
        "id,name,latitude,longitude,type,beds,helipad\n"
        "annex,Valley Hospital,33.481,-112.07,GENERAL ACUTE CARE,80,N\n"
        "large,Valley Hospital,33.48,-112.07,GENERAL ACUTE CARE,400,Y\n"
        "beside,Palm Hospital,33.47,-112.03,GENERAL ACUTE CARE,20,N\n"
        "outpost,Family Hospital,33.46,-112.03,GENERAL ACUTE CARE,N/A,N\n"
        "uncounted,Desert Hospital,33.45,-112.03,GENERAL ACUTE CARE,N/A,Y\n"
        "country,Mesa Hospital,33.48,-110.00,GENERAL ACUTE CARE,20,N\n"
        "asylum,State Hospital,33.49,-110.00,PSYCHIATRIC,400,N\n"
    )

    call_command("import_hospitals", listed)

    assert {each.pk for each in Hospital.objects.filter(very_small=True)} == {"beside", "outpost"}
    assert Hospital.objects.get(second_listing=True).pk == "annex"


@pytest.mark.parametrize(
    ("name", "beds"), [("Valley Hospital", 40), ("Valley Medical North-ER", 54)]
)
def test_an_outpost_is_not_taken_for_the_level_one_that_owns_it(control, tmp_path, name, beds):
    listed = tmp_path / "list.csv"
    listed.write_text(
        "id,name,latitude,longitude,type,trauma,beds\n"
        f"outpost,{name},47.083,-122.676,GENERAL ACUTE CARE,LEVEL I,{beds}\n"
    )
    call_command("import_hospitals", listed)

    assert control.send(control.activate(), "red")["destination"] == "madigan"


def test_an_eye_hospitals_level_is_doubted_and_a_bare_pediatric_one_is_not(control, tmp_path):
    listed = tmp_path / "list.csv"
    listed.write_text(
        "id,name,latitude,longitude,type,trauma,beds,helipad\n"
        "eye,Valley Eye Hospital,47.083,-122.676,GENERAL ACUTE CARE,LEVEL I,106,N\n"
        "host,Select Specialty Hospital,47.09,-122.66,GENERAL ACUTE CARE,LEVEL I,600,Y\n"
        "kids,Harbor Children's Hospital,47.1,-122.65,CHILDREN,LEVEL PEDIATRIC,212,Y\n"
    )
    call_command("import_hospitals", listed)
    crash = control.activate()

    child = control.send(crash, {"triage": "red", "age": 6})

    assert (child["destination"], warned(child, "not a trauma center")) == ("kids", False)
    assert control.send(crash, "red")["destination"] == "host"


def test_room_at_a_very_small_hospital_does_not_end_the_search_for_a_place(control):
    Hospital.objects.update(receives=False)
    add("tiny", 47.09, -122.67, very_small=True)
    add("full", 47.10, -122.66)
    add("fuller", 47.11, -122.66)
    add("further", 47.20, -122.50)
    flu = control.activate(kind="medical", total=0)
    for each in ("full", "fuller"):
        control.tally(flu, 0, hospital=each)
    assert "further" not in control.sheet(flu)

    assert control.send(flu, "red")["destination"] == "further"


@pytest.mark.parametrize(
    ("name", "listed"),
    [("children's home", {"children_only": True}), ("shriners for children", {"helipad": True})],
)
def test_a_childrens_hospital_that_may_have_no_emergency_room_is_no_place_for_a_red(
    control, name, listed
):
    add(name, 47.083, -122.676, **listed)
    Hospital.objects.exclude(pk__in=[name, "madigan"]).update(receives=False)
    crash, child = control.activate(), {"triage": "red", "age": 6}
    control.tally(crash, 0, hospital="madigan")
    assert control.send(crash, child)["destination"] == "madigan"

    control.tally(crash, 2, hospital=name)

    assert control.send(crash, child)["destination"] == name


def test_a_center_named_for_children_keeps_its_places_for_them(control):
    add("dupont children's", 47.2, -122.676, trauma_level=1)
    Hospital.objects.exclude(pk__in=["dupont children's", "madigan"]).update(receives=False)
    crash = control.activate()
    control.tally(crash, 1, hospital="madigan")
    control.tally(crash, 2, hospital="dupont children's")

    assert control.send(crash, {"triage": "red", "age": 6})["destination"] == "dupont children's"
    assert [control.send(crash, "red")["destination"] for _ in range(2)] == ["madigan"] * 2


@pytest.mark.parametrize(
    ("tally", "takes"), [((0, 0, 0), []), ((0, 0, 5), ["green"]), ((0, 2, 0), ["yellow"])]
)
def test_a_doubtful_hospital_vouches_only_for_patients_as_sick_as_it_offers_to_take(
    control, tally, takes
):
    Hospital.objects.exclude(pk__in=["madigan", "st-peter"]).update(receives=False)
    Hospital.objects.filter(pk="madigan").update(listed_as_specialty=True)
    crash = control.activate()
    control.tally(crash, 0, 0, 0, hospital="st-peter")

    control.tally(crash, *tally, hospital="madigan")

    sent = {color: control.send(crash, color)["destination"] for color in ["red", *takes]}
    assert [color for color in sent if sent[color] == "madigan"] == takes


def test_a_tiny_hospitals_high_level_and_a_town_from_another_row_are_not_believed(
    control, tmp_path
):
    listed = tmp_path / "list.csv"
    listed.write_text(
        "id,name,city,zip,latitude,longitude,type,trauma,beds\n"
        "tiny,Prairie Hospital,Spokane,98327,47.083,-122.676,CRITICAL ACCESS,LEVEL II,24\n"
    )
    call_command("import_hospitals", listed)
    crash = control.activate()

    assert control.send(crash, "red")["destination"] == "madigan"
    assert Hospital.objects.get(pk="tiny").city == "Dupont"
    Hospital.objects.update(confirmed_at=timezone.now())
    assert control.send(crash, "red")["destination"] == "tiny"


@pytest.mark.parametrize(
    ("name", "is_doubted"), [("Continued Care Hospital", True), ("Iowa Specialty Hospital", False)]
)
def test_a_level_four_is_no_proof_that_a_long_stay_hospital_receives(
    control, tmp_path, name, is_doubted
):
    listed = tmp_path / "list.csv"
    listed.write_text(
        "id,name,latitude,longitude,type,trauma,beds,helipad\n"
        f"near,{name},47.083,-122.676,General Acute Care,Level IV,44,Y\n"
    )
    call_command("import_hospitals", listed)

    load = control.send(control.activate(kind="medical"), "red")

    assert (load["destination"] != "near") == is_doubted


def test_a_centers_other_campus_is_doubted_and_another_hospitals_is_not(db, tmp_path):
    listed = tmp_path / "list.csv"
    listed.write_text(
        "id,name,latitude,longitude,zip,type,trauma,beds,helipad\n"
        "main,Mercy Medical Center-North Iowa,43.150,-93.217,50401,General,Level II,346,Y\n"
        "west,North Iowa Medical Center West Campus,43.156,-93.264,50401,General,,240,N\n"
        "other,Swedish Medical Center North Campus,43.156,-93.240,50401,General,,240,N\n"
    )

    call_command("import_hospitals", listed)

    assert [each.pk for each in Hospital.objects.filter(listed_as_specialty=True)] == ["west"]
