import sys
import threading
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from apps.core.refusals import Refusal
from apps.regions.places import find_places
from apps.roads.actions import extracts as actions
from apps.roads.models import Extract
from tests.cast import logged_in
from tests.roads import extracts

needs_valhalla = pytest.mark.valhalla


def import_roads(path):
    call_command("import_roads", str(path), stdout=(said := StringIO()))
    return said.getvalue()


def upload(admin, content, *, name="sound.osm.pbf", **piece):
    data = {"extract": SimpleUploadedFile(name, content), **piece}
    return admin.post("/setup/roads/extract/", data, headers={"HX-Request": "true"})


def test_on_an_older_python_the_command_says_what_is_needed(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "version_info", (3, 11, 9))

    with pytest.raises(Refusal, match=r"Python 3\.12.*\[roads\]"):
        import_roads(tmp_path / "any.osm.pbf")


@needs_valhalla
def test_an_unsorted_extract_is_built_and_takes_the_old_ones_place(extract, region, tmp_path):
    ways = [*extracts.WAYS, (extracts.road("Brand New Road"), [extracts.SCENE, (47.07, -122.67)])]

    said = import_roads(extracts.write(tmp_path / "new.osm.pbf", ways, in_order=False))

    assert "now has the roads of new.osm.pbf" in said
    assert "still estimated: Capital" in said
    assert find_places("Brand New Rd", region)[0].name.startswith("Brand New Road")
    assert [each.name for each in Extract.objects.all()] == ["new.osm.pbf"]
    assert not extract.folder.exists()


@needs_valhalla
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_text("id,name\n1,Madigan"), "is not an OpenStreetMap extract"),
        (lambda path: path.write_bytes(b""), "is not an OpenStreetMap extract"),
        (lambda path: path.write_bytes(path.read_bytes()[:-40]), "could not be built"),
        (lambda path: path.unlink() or extracts.write(path, north=-9), "covers none of Thurston"),
        (lambda path: path.unlink() or extracts.write(path, ways=[]), "holds no roads"),
    ],
)
def test_a_bad_file_is_refused_by_name_and_the_old_roads_stay(extract, tmp_path, spoil, cause):
    spoil(path := extracts.write(tmp_path / "bad.osm.pbf"))

    with pytest.raises(Refusal, match=f"bad.osm.pbf {cause}"):
        import_roads(path)

    assert Extract.objects.used_by("thurston") == extract
    assert list(extract.folder.parent.iterdir()) == [extract.folder]


@needs_valhalla
def test_an_upload_that_is_too_large_is_refused_at_its_first_piece(region, tmp_path):
    start = extracts.write(tmp_path / "a.osm.pbf").read_bytes()

    response = upload(logged_in(region, "admin"), start, name="planet.osm.pbf", size=80 * 10**9)

    assert response.status_code == 400
    assert f"planet.osm.pbf is 80.0 GB, and the most is {actions.MOST_GIGABYTES}" in response.text


@needs_valhalla
def test_an_upload_in_pieces_survives_a_repeat_and_is_built(committing_db, region, tmp_path):
    admin, whole = logged_in(region, "admin"), extracts.write(tmp_path / "a.osm.pbf").read_bytes()
    before = set(threading.enumerate())

    def send(start, end):
        return upload(admin, whole[start:end], size=len(whole), offset=start).status_code

    assert [send(0, 300), send(600, None), send(300, 600), send(300, 600)] == [204, 409, 204, 204]
    assert "Uploading" in admin.get("/setup/roads/extract/").text
    assert [send(600, None), send(600, None)] == [204, 204]
    for builder in set(threading.enumerate()) - before:
        if builder.name == actions.BUILDER:
            builder.join()

    assert "In use: <b>sound.osm.pbf</b>" in admin.get("/setup/roads/").text


def test_set_up_says_when_the_roads_are_not_on_this_server(extract, region):
    (extract.folder / "tiles").rename(extract.folder / "elsewhere")

    assert "are not on this server" in logged_in(region, "admin").get("/setup/roads/").text
