"""A column is judged by its values as well as its heading."""

import pytest
from django.core.management import call_command

from apps.core.refusals import Refusal
from apps.incidents.queries.doubts import read
from apps.regions.lists.columns import Meaning
from apps.regions.lists.receiving import MOST_ASSUMED
from apps.regions.lists.report import Topic
from apps.regions.models import Hospital

LICENSED = """
    agency_row,SITE_NO,FAC_NAME,LICENSE_NUM,FACILITY_LEVEL,ER_SVC_LEVEL_DESC,LIC_CATEGORY,LAT,LON
    1,501,BASIN MEDICAL CENTER,88,Parent,Emergency - Basic,General Acute Care Hospital,44.06,-121.3
    2,502,BASIN ANNEX,89,Parent,None,General Acute Care Hospital,44.08,-121.33
    3,503,OBSIDIAN RIDGE,89,Branch,Emergency - Standby,General Acute Care Hospital,44.27,-121.17
    4,504,SAGEBRUSH,91,Parent,Not Applicable,Community Clinic,44.05,-121.28
    5,505,TUMALO HOUSE,90,Parent,Not Applicable,Skilled Nursing Facility,44.14,-121.32
"""


def receivers():
    return sorted(Hospital.objects.filter(receives=True).values_list("name", flat=True))


def topics(report):
    return [each.topic for each in report.skipped + report.warnings]


@pytest.mark.parametrize("ignored", [[], ["ER_SVC_LEVEL_DESC"]])
def test_of_a_states_licensed_facilities_only_the_emergency_departments_receive(imported, ignored):
    report = imported(LICENSED, columns=dict.fromkeys(ignored))

    annex = ["BASIN ANNEX"] if ignored else []
    assert receivers() == [*annex, "BASIN MEDICAL CENTER", "OBSIDIAN RIDGE"]
    assert [each.id for each in report.added] == ["501", "502", "503", "504", "505"]
    assert topics(report) == []


def test_not_applicable_is_no_emergency_department(imported):
    imported(LICENSED, columns={"LIC_CATEGORY": None})

    assert receivers() == ["BASIN MEDICAL CENTER", "OBSIDIAN RIDGE"]


def test_the_report_says_where_the_values_decided(imported):
    assert imported(LICENSED).notes == [
        "Judged by their values: 'SITE_NO' as id, 'LIC_CATEGORY' as type and "
        "'ER_SVC_LEVEL_DESC' as emergency.",
        "'LICENSE_NUM' was not read as id: its values repeat, or are missing.",
        "'FACILITY_LEVEL' was not read as trauma_level: its values do not fit.",
    ]


@pytest.mark.parametrize(
    ("headings", "cells", "meaning"),
    [
        ("Trauma_Cen", ["Level I Adult", "No"], Meaning.TRAUMA_LEVEL),
        ("Designation", ["Level II Trauma Center", ""], Meaning.TRAUMA_LEVEL),
        ("Level", ["II", "IV"], Meaning.TRAUMA_LEVEL),
        ("Level", ["Tertiary", "Rural"], None),
        ("NICU Level", ["Level II", "Level III"], None),
        ("Trauma Region", ["1", "2"], None),
        ("TRAUMA_PED_CTR", ["LEVEL II PED", ""], Meaning.PEDIATRIC),
        ("ER_STATUS", ["Y", "N"], Meaning.EMERGENCY),
        ("ED Visits", ["1", "0"], None),
        ("Status", ["Teaching", "Non-teaching"], None),
        ("FAC_STATUS_DESC", ["Open", "Suspense"], Meaning.OPEN),
        ("Service_Type", ["HOSPITAL", "HOSPICE"], Meaning.TYPE),
        ("Service_Type", ["Nonprofit", "County"], None),
        ("PhoneNumbe", ["541-555-0100", "541-555-0101"], Meaning.PHONE),
        ("Id", ["0", "0", "0"], None),
        ("Site No", ["1", "2"], None),
        ("County Code", ["17", "19"], None),
    ],
)
def test_a_heading_counts_only_if_the_values_agree(imported, headings, cells, meaning):
    rows = [f"Mercy {n},44.{n},-121,{cell}" for n, cell in enumerate(cells)]

    report = imported("\n".join([f"name,lat,lon,{headings}", *rows]))

    assert report.columns[headings] is meaning
    assert len(report.added) == len(rows)


@pytest.mark.parametrize("heading", ["Display Name", "LABEL", "Einrichtung"])
def test_names_are_found_under_another_heading(imported, heading):
    report = imported(f"""
        Layer,Owner Name,{heading},Street,lon,lat
        Hospitals,Basin Hospital District,Basin Medical Center,1 Hospital Way,-121.3,44.06
        Hospitals,Ridge Hospital Corp,Obsidian Ridge Hospital,9 Elm St,-121.17,44.27
    """)

    assert receivers() == ["Basin Medical Center", "Obsidian Ridge Hospital"]
    assert report.notes[0] == f"Judged by their values: {heading!r} as name."


def test_a_type_is_found_under_any_heading_and_the_most_telling_one_wins(imported):
    kinds = ["General Acute Care Hospital", "Acute Psychiatric Hospital", "Home Health Agency"]
    rows = [f"Site {n},44.{n},-121,Hospital,{kinds[n % 3]}" for n in range(6)]

    imported("\n".join(["name,lat,lon,Type,FDR", *rows]))

    assert receivers() == ["Site 0", "Site 3"]


def test_coordinates_that_are_all_zero_give_way_to_real_ones(imported):
    imported("name,LAT,LON,POINT_Y,POINT_X\nMercy,0,0,44.06,-121.3")

    assert Hospital.objects.values_list("latitude", "longitude").get() == (44.06, -121.3)


def test_a_childrens_hospital_has_the_level_of_its_own_column(imported):
    imported("""
        name,lat,lon,TRAUMA_CTR,TRAUMA_PED_CTR
        Basin Children's Hospital,44.06,-121.3,,LEVEL I PED
        Basin General,44.07,-121.3,LEVEL II,LEVEL I PED
    """)

    facts = Hospital.objects.order_by("name").values_list("trauma_level", "children_only")
    assert list(facts) == [(1, True), (2, False)]


@pytest.mark.parametrize("separator", ["^", "~", "]", "\\", ":", "\x1f", "¦", " "])
def test_any_character_that_splits_every_row_alike_is_a_separator(imported, separator):
    rows = [
        ["Hospitals"],
        ["SiteName", "Town", "Latitude", "Longitude"],
        ['"Basin Medical Center, Main"', "Bend", "44.06", "-121.30"],
        ['"Obsidian Ridge"', "Redmond", "44.27", "-121.17"],
    ]

    imported("\n".join(map(separator.join, rows)).encode())

    assert receivers() == ["Basin Medical Center, Main", "Obsidian Ridge"]


def test_a_row_of_data_is_never_shown_as_the_headings(imported):
    with pytest.raises(Refusal, match="Its columns are 'Wer', 'column 2' and 'Wo'"):
        imported("Wer,,Wo\nNisqually,44.06,-121.30")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Meë Nôgâ", "cp1252"),
        ("Mary\u2019s \u2013 Côte", "cp1252"),
        ("CLÍNICA ESPAÑOLA", "cp1252"),
        ("Peñasco Général", "cp850"),
        ("Hôpital Général", "mac_roman"),
    ],
)
def test_windows_text_is_read_as_that_unless_it_makes_no_sense(imported, name, encoding):
    imported(f"name,lat,lon\n{name},44,-121".encode(encoding))

    assert receivers() == [name]


def test_where_no_column_says_a_name_or_a_strange_type_can(imported):
    report = imported("""
        name,lat,lon,type
        Basin,44.1,-121,Hospital
        Basin Psychiatric Hospital,44.2,-121,Hospital
        Basin Hospital and Rehabilitation Center,44.3,-121,
        Ridge Clinic,44.4,-121,
        Ridge Dialysis,44.5,-121,
        Tumalo House,44.6,-121,Nursing Home
        Family Match,44.7,-121,Referral Service
    """)

    assert receivers() == ["Basin", "Basin Hospital and Rehabilitation Center", "Ridge Clinic"]
    assert [each.row for each in report.warnings if "not receive" in each.message] == [3, 6, 8]


def long_list(name):
    rows = (f"{name.format(n)},{44 + n / 100:.2f},-121" for n in range(MOST_ASSUMED + 1))
    return "\n".join(["name,lat,lon", "Basin Hospital,43,-121", *rows])


def test_a_long_list_that_does_not_say_who_receives_is_not_guessed_at(db, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(long_list("Alder Court {}"))
    with pytest.raises(Refusal, match=r"201 of its 202 places .* --assume-receiving yes or no"):
        call_command("import_hospitals", path)
    assert not Hospital.objects.exists()

    call_command("import_hospitals", path, "--assume-receiving", "no")

    assert (receivers(), Hospital.objects.count()) == (["Basin Hospital"], 202)


def test_she_is_asked_once_and_not_at_all_of_a_list_of_hospitals(imported):
    imported(long_list("Alder Court {}"), assume_receiving=True)

    assert len(imported(long_list("Alder Court {}")).unchanged) == len(receivers()) == 202
    assert len(imported(long_list("Hospital {}"), dry_run=True).added) == 201


def test_rows_that_share_an_id_are_different_hospitals_in_any_order(imported):
    rows = ["7,Basin,44.1,-121", "7,Ridge,44.2,-121", "7,Basin,44.6,-121", "8,Elk,45,-121"]
    rows += ["9,Fir,46,-121"]
    first = imported("\n".join(["license_number,name,lat,lon", *rows]))

    again = imported("\n".join(["license_number,name,lat,lon", *reversed(rows)]))

    assert topics(first) == [Topic.ID_TAKEN] * 2
    assert [each.id for each in again.unchanged] == [each.id for each in reversed(first.added)]


def test_a_list_that_was_imported_by_its_licenses_updates_in_place(imported):
    imported(LICENSED, columns={"LICENSE_NUM": Meaning.ID})
    before = set(Hospital.objects.values_list("id", flat=True))
    # Renamed, and with a site number that is another's license.
    edition = LICENSED.replace("504,SAGEBRUSH", "88,SAGEBRUSH FAMILY CARE")

    report = imported(edition)

    assert [(each.id, each.name) for each in report.changed] == [("91", "SAGEBRUSH FAMILY CARE")]
    assert set(Hospital.objects.values_list("id", flat=True)) == before


def test_a_hospital_that_had_no_id_is_not_added_again_with_one(imported):
    [basin] = imported("name,lat,lon\nBasin Hospital,44.06,-121.3").added

    report = imported("id,name,lat,lon,helipad\n12,BASIN HOSPITAL,44.061,-121.3,yes")

    assert [each.id for each in report.changed] == [basin.id]
    assert Hospital.objects.get().helipad


def test_a_guessed_id_never_turns_one_hospital_into_another(imported):
    imported("id,name,lat,lon\n12,Basin Hospital,44.06,-121.3")

    imported("Site Code,name,lat,lon\n12,Ridge Hospital,44.27,-121.17")

    assert receivers() == ["Basin Hospital", "Ridge Hospital"]


def test_types_are_not_taken_for_the_names_that_are_missing(imported):
    with pytest.raises(Refusal, match="No column is known to hold names"):
        imported("license_class,lat,lon\nGeneral Hospital,44,-121\nPsychiatric Hospital,45,-121")


def test_an_id_is_the_same_when_a_spreadsheet_has_grouped_its_digits(imported):
    imported("id,name,lat,lon\n106010735,Basin Hospital,44,-121")

    assert len(imported('id,name\n"106,010,735",Basin Hospital').unchanged) == 1


def test_a_list_with_a_numbering_of_its_own_loses_no_hospital_and_doubles_none(imported):
    imported("id,name,lat,lon\n1,Gulf,30,-87\n2,Bay,31,-87\n3,Key,32,-87\n900,Basin,44,-121")
    states = "id,name,lat,lon\n1,Elk,45,-121\n2,Fir,46,-121\n3,Oak,47,-121\n4,Basin,44,-121"

    assert imported(states).skipped == []
    assert len(imported(states).unchanged) == 4
    assert receivers() == ["Basin", "Bay", "Elk", "Fir", "Gulf", "Key", "Oak"]


def test_a_list_that_went_through_a_geocoder_is_read_from_its_own_columns(imported):
    report = imported("""
        Loc_name,Status,Type,X,Y,USER_ID,USER_NAME,USER_TYPE,USER_TRAUMA,USER_HELIPAD
        World,M,,-121.3,44.06,71,BASIN HEALTH,GENERAL ACUTE CARE,LEVEL II,Y
        World,T,,-121.1,44.27,72,RIDGE,SPECIAL,NOT AVAILABLE,N
    """)

    facts = Hospital.objects.order_by("id").values_list("id", "name", "receives", "trauma_level")
    assert list(facts) == [("71", "BASIN HEALTH", True, 2), ("72", "RIDGE", False, None)]
    assert report.columns["USER_HELIPAD"] is Meaning.HELIPAD


@pytest.mark.parametrize(
    ("heading", "cell", "city"),
    [("City", "Olympia, WA, 98506", "Olympia"), ("Address", "12345 Elm St, Olympia, WA 98506", "")],
)
def test_a_zip_code_is_found_at_the_end_of_a_city_or_an_address(imported, heading, cell, city):
    imported(f'name,{heading}\nMercy,"{cell}"')

    facts = Hospital.objects.values_list("city", "zip_code", "county", "approximate")
    assert facts.get() == (city, "98506", "Thurston", True)


def test_a_second_column_of_types_casts_doubt_on_a_general_hospital(imported):
    imported(
        """
        id,name,latitude,longitude,type,naics_desc,trauma
        a,Alder,47.1,-122.1,General Acute Care,General Medical and Surgical Hospitals,
        b,Birch,47.2,-122.2,General Acute Care,Psychiatric and Substance Abuse Hospitals,
        c,Cedar,47.3,-122.3,General Acute Care,Specialty Hospitals,Level IV
        d,Dogwood,47.4,-122.4,General Acute Care,General and Psychiatric Hospitals,
        e,Elm,47.5,-122.5,Psychiatric,Psychiatric and Substance Abuse Hospitals,
        """
    )

    doubted = [each.pk for each in Hospital.objects.filter(receives=True) if read(each).doubt]
    assert doubted == ["b"]
