"""What `pip install` gives someone who has no checkout."""

import re
import sys
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder

from tests.processes import PROJECT, Server, environment


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(PROJECT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def files_in(root):
    found = root.rglob("*")
    return {p.relative_to(root) for p in found if p.is_file() and "__pycache__" not in p.parts}


def test_the_wheel_holds_every_template_static_file_and_plan(unpacked):
    packed = files_in(unpacked / "apps")

    assert packed == files_in(PROJECT / "apps")
    assert files_in(unpacked / "hospital_control/templates") == files_in(PROJECT / "templates")
    assert {each.name for each in unpacked.iterdir() if not each.suffix} == {
        "apps",
        "hospital_control",
    }
    assert {".css", ".js", ".svg", ".toml", ".csv"} <= {each.suffix for each in packed}
    (entry_points,) = unpacked.glob("*.dist-info/entry_points.txt")
    assert "hospital-control = hospital_control.cli:main" in entry_points.read_text()


@pytest.mark.slow
def test_the_demo_runs_from_the_wheel_and_leaves_nothing_behind(unpacked, tmp_path):
    env = environment(PYTHONPATH=unpacked, TMPDIR=tmp_path, HC_DATA_DIR=tmp_path / "real")
    command = [sys.executable, "-m", "hospital_control"]

    with Server(verb="demo", command=command, env=env, cwd=tmp_path) as demo:
        door = demo.http.get("/", follow_redirects=True)
        form = {"role": "control", "csrfmiddlewaretoken": demo.http.cookies["csrftoken"]}
        board = demo.http.post(door.url, data=form, follow_redirects=True)
        linked = set(re.findall(r'"(/static/[^"]+)"', door.text + board.text))
        assert {demo.http.get(each).status_code for each in linked} == {200}
        past = demo.http.get("/review/").text
        form["csrfmiddlewaretoken"] = demo.http.cookies["csrftoken"]
        elsewhere = demo.http.post(door.url, data=form, headers={"X-Forwarded-For": "192.0.2.1"})

    assert 'class="change-role"' in board.text
    assert "Train derailment" in past
    assert "Bus rollover" in past
    assert "only on the machine that runs it" in elsewhere.text
    assert demo.output == f"Open {demo.url}/ and choose a role. Ctrl+C ends the demo.\n"
    assert list(tmp_path.iterdir()) == []
