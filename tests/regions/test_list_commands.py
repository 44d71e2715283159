import csv
import io
import json
import zipfile

import pytest
from django.core.management import call_command

from apps.core.refusals import Refusal
from apps.regions.models import Hospital

NAMES = ["Nguyễn Văn An", "=1+1", "{=1+1}", "'=quoted", "@home", "-x", 'St. "Mary", North', "'99"]


def run(*arguments):
    output = io.StringIO()
    call_command(*map(str, arguments), stdout=output)
    return output.getvalue()


@pytest.fixture
def awkward_hospitals(db):
    for number, name in enumerate(NAMES):
        Hospital.objects.create(
            id=f"00{number}",
            name=name,
            latitude=42.3626123,
            longitude=-71.0686123,
            zip_code="02114",
            phone="+1 617 555 0100",
            trauma_level=number % 6 or None,
            receives=number % 2 == 0,
            approximate=number % 3 == 0,
            children_only=number == 2,
            inventory_red=number,
        )


@pytest.mark.parametrize("name", ["list.csv", "list.xlsx"])
def test_an_export_imports_again_unchanged_here_and_elsewhere(awkward_hospitals, tmp_path, name):
    before = run("list_hospitals", "--json")
    run("export_hospitals", tmp_path / name)

    assert "0 added, 0 changed, 8 unchanged, 0 skipped" in run("import_hospitals", tmp_path / name)

    Hospital.objects.all().delete()
    run("import_hospitals", tmp_path / name)
    assert run("list_hospitals", "--json") == before


def test_no_exported_cell_runs_as_a_formula(awkward_hospitals, tmp_path):
    run("export_hospitals", tmp_path / "list.csv")
    run("export_hospitals", tmp_path / "list.xlsx")

    rows = list(csv.DictReader((tmp_path / "list.csv").read_text("utf-8-sig").splitlines()))
    assert {row["phone"] for row in rows} == {"'+1 617 555 0100"}
    assert {"'=1+1", "'@home", "'-x"} < {row["name"] for row in rows}
    with zipfile.ZipFile(tmp_path / "list.xlsx") as workbook:
        assert b"</f>" not in workbook.read("xl/worksheets/sheet1.xml")


def test_an_export_in_an_unknown_format_is_refused(db, tmp_path):
    with pytest.raises(Refusal, match=r"must end in \.csv or \.xlsx"):
        run("export_hospitals", tmp_path / "list.pdf")

    assert list(tmp_path.iterdir()) == []


def test_the_list_is_for_people_or_for_programs(imported):
    imported("id,name,lat,lon,trauma,receives\n007,Mercy,47,-122,II,no")

    assert run("list_hospitals") == "007  Mercy; Level II; does not receive\n1 hospital.\n"
    [mercy] = json.loads(run("list_hospitals", "--json"))
    assert (mercy["id"], mercy["trauma_level"], mercy["receives"]) == ("007", 2, False)


def test_a_long_import_is_summarized_unless_every_row_is_asked_for(db, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text("name,zip\n" + "".join(f"Hospital {n},98506\n" for n in range(100)))

    summary = run("import_hospitals", path, "--dry-run")
    details = run("import_hospitals", path, "--dry-run", "--details")

    assert len(summary.splitlines()) < 20
    assert "Dry run, nothing saved: 100 added" in summary
    assert "Row 101, Hospital 99" in details
    assert not Hospital.objects.exists()


def test_a_column_and_an_encoding_can_be_named_on_the_command_line(db, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text("Szpital,lat,lon\nŁódź,51.8,19.5\n", "cp1250")
    with pytest.raises(Refusal, match="HEADING=MEANING"):
        run("import_hospitals", path, "--column", "Szpital=title")

    run("import_hospitals", path, "--column", "Szpital=name", "--encoding", "cp1250")

    assert Hospital.objects.get().name == "Łódź"
