"""A list gives the same hospitals however it was saved, or a refusal that says why not."""

import io
import json
import zipfile

import pytest
from xlsxwriter import Workbook

from apps.core.refusals import Refusal
from apps.regions.lists import formats, tables
from apps.regions.lists.columns import Meaning
from apps.regions.models import Hospital

CLEAN = (
    "id,name,latitude,longitude,trauma_level,helipad\n"
    "7,Peñasco Général,47.05,-122.85,2,yes\n"
    "8,Lakeside,47.26,-122.45,,no\n"
)
HOSPITALS = [
    ("7", "Peñasco Général", 47.05, -122.85, 2, True),
    ("8", "Lakeside", 47.26, -122.45, None, False),
]
HEADINGS, _, BODY = CLEAN.partition("\n")
SAVED_AS = {
    "UTF-8 with a mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 and tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "an old Mac": CLEAN.replace("\n", "\r").encode("mac_roman"),
    "mixed encodings": CLEAN.encode().replace("ñ".encode(), b"\xf1"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "a title and empty rows": f"Hospitals, 2024\n\n{HEADINGS}\n,,,,,\n{BODY}\n\n".encode(),
    "padded cells": CLEAN.replace(",", " ,\N{NO-BREAK SPACE}").encode(),
    "other words": CLEAN.replace(",2,yes", ",Level II,TRUE").replace(",no", "N/A,N").encode(),
    "other headings": f"CCN,HospitalName,Lat (N),LNG,Trauma,Has Heliport?\n{BODY}".encode(),
    "minutes": CLEAN.replace("47.05,-122.85", "47°03'N,122°51'W").encode(),
}


def stored():
    return list(Hospital.objects.order_by("id").values_list(*HEADINGS.split(",")))


def workbook(**sheets):
    content = io.BytesIO()
    with Workbook(content) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for cell, row in rows.items():
                sheet.write_row(cell, row)
    return content.getvalue()


def geojson(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def feature(east, north, **properties):
    geometry = {"type": "Point", "coordinates": [east, north]}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


@pytest.mark.parametrize("how", SAVED_AS)
def test_a_list_reads_the_same_however_it_was_saved(imported, how):
    report = imported(SAVED_AS[how])

    assert stored() == HOSPITALS
    assert report.skipped == report.warnings == []


def test_a_guessed_encoding_is_reported_with_an_example(imported):
    report = imported(CLEAN.encode("cp1252"))

    assert "cp1252. If 'Peñasco Général' looks wrong" in report.notes[0]


def test_a_workbook_is_read_from_the_sheet_and_the_row_that_hold_the_list(imported):
    rows = {"B1": ["Hospitals"], "B3": HEADINGS.split(","), "B4": [7, *HOSPITALS[0][1:]]}

    report = imported(workbook(Cover={"A1": ["About this list"]}, List=rows), name="list.xlsx")

    assert stored() == HOSPITALS[:1]
    assert report.added[0].row == 4


def test_geojson_gives_its_geometry_and_never_its_row_number_as_an_id(imported):
    imported(geojson(feature(-122.85, 47.05, OBJECTID=1, NAME="Mercy ", Heli="Yes") | {"id": 1}))

    [(hospital_id, *facts)] = stored()
    assert hospital_id.startswith("mercy-")
    assert facts == ["Mercy", 47.05, -122.85, None, True]


@pytest.mark.parametrize(
    "cell", ["47.05, -122.85", "POINT (-122.85 47.05)", "1 Elm (47.05, -122.85)"]
)
def test_both_coordinates_may_share_a_cell(imported, cell):
    imported(f'name,location\nMercy,"{cell}"')

    assert stored()[0][2:4] == (47.05, -122.85)


def test_columns_that_are_not_recognized_can_be_mapped_by_hand(imported):
    content = "Klinik,Breite,Länge\nMercy,47.05,-122.85"
    with pytest.raises(Refusal, match="Its columns are 'Klinik', 'Breite' and 'Länge'"):
        imported(content)

    by_hand = {"Klinik": Meaning.NAME, "Breite": Meaning.LATITUDE, "Länge": Meaning.LONGITUDE}
    imported(content, columns=by_hand)

    assert stored()[0][1:4] == ("Mercy", 47.05, -122.85)


def test_of_two_columns_with_one_meaning_she_must_choose(imported):
    content = "name,name,lat,lon\nOld,New,47.05,-122.85"
    with pytest.raises(Refusal, match="could be the name"):
        imported(content)

    imported(content, columns={"name (column 2)": Meaning.NAME})

    assert Hospital.objects.get().name == "New"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "needs a row of headings"),
        (HEADINGS.encode(), "at least one hospital"),
        (f"Our hospitals\n{HEADINGS}".encode(), "no rows under its headings"),
        (CLEAN.replace("Peñ", '"Peñ').encode(), "Line 2 has a quotation mark"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", "not CSV, Excel or GeoJSON"),
        (b'{"features": [', "not valid JSON"),
        (b'{"features": [3]}', "not a GeoJSON collection"),
        (workbook(List={"A1": ["name"]})[:900], "damaged"),
        (workbook(List={"A1": ["name"], "XFD1000000": ["stray"]}), "limit of 10,000,000 cells"),
        (geojson(feature(458186.75, 171439.61, name="Mercy")), "State Plane"),
        (b"name,beds\nMercy,20", "neither coordinates nor a known ZIP code"),
        (b"name," * 501 + b"\nMercy", "limit of 500 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "file",
)
def test_a_file_that_cannot_be_used_is_refused_with_the_cause(imported, content, cause):
    with pytest.raises(Refusal, match=cause) as refusal:
        imported(content)

    assert str(refusal.value).startswith("list.csv cannot be imported.")
    assert stored() == []


def test_a_file_over_the_limit_is_refused(imported):
    with pytest.raises(Refusal, match="larger than the limit of 64 MB"):
        imported(b" " * (formats.MOST_BYTES + 1))


def test_a_list_of_too_many_rows_is_refused(imported):
    with pytest.raises(Refusal, match="limit of 200,000 rows"):
        imported(b"name,zip\n" + b"Mercy,98327\n" * (tables.MOST_ROWS + 1))


def test_a_small_workbook_that_inflates_past_the_limit_is_refused(imported):
    content = io.BytesIO(workbook(List={"A1": ["name"]}))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b" " * formats.MOST_BYTES)

    with pytest.raises(Refusal, match="unpacks to more than the limit"):
        imported(content.getvalue())
