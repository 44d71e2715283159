"""Nobody stands by a wall screen when its server is upgraded."""

import shutil
import subprocess
import sys
import tarfile

import pytest
from playwright.sync_api import expect

from hospital_control import __version__
from tests.browser.screens import expect_connected, expect_to_ring, press, try_the_sound
from tests.cast import DUPONT, PASSWORD, Caller
from tests.processes import PROJECT, Server, environment
from tests.releases import kept

pytestmark = pytest.mark.slow

HOSPITALS = "id,name,latitude,longitude,trauma_level\nmadigan,Madigan,47.1087,-122.5523,2\n"


def upgrade(server, to):
    server.stop()
    server.command[1] = str(to / "manage.py")
    server.start()


@pytest.fixture
def next_version(tmp_path):
    for name in ("apps", "hospital_control", "templates"):
        shutil.copytree(PROJECT / name, tmp_path / name)
    shutil.copy(PROJECT / "manage.py", tmp_path)
    source = tmp_path / "hospital_control/__init__.py"
    source.write_text(source.read_text().replace(__version__, "99.0"))
    return tmp_path


def test_screens_stay_logged_in_and_reload_themselves_when_that_loses_nothing(
    visit, region, server, next_version
):
    control = Caller(region, "control", "st-peter", http=server.http)
    crash = control.activate()
    idle, ringing = (visit(region, "receiver", each) for each in ("overlake", "madigan"))
    ringing.get_by_label("Red", exact=True).fill("3")
    try_the_sound(ringing)
    expect_to_ring(ringing)

    upgrade(server, to=next_version)

    expect(idle.locator("[data-board*='99.0']")).to_be_attached()
    expect_connected(idle)
    # A reload may silence a browser, so the other waits until its poll is answered.
    expect_connected(ringing)
    expect_to_ring(ringing)
    expect(ringing.locator("[data-board*='99.0']")).to_have_count(0)
    control.tally(crash, 2, hospital="madigan")
    expect(ringing.locator("[data-board*='99.0']")).to_be_attached()
    expect(ringing.get_by_label("Red", exact=True)).to_have_value("3")


@pytest.mark.history
@pytest.mark.parametrize("release", kept.in_history())
def test_a_wall_screen_of_an_earlier_release_ends_up_on_this_one_and_rings(
    new_page, tmp_path, release
):
    archive = ["git", "archive", "--output", tmp_path / "old.tar", release]
    subprocess.run(archive, cwd=PROJECT, check=True)
    with tarfile.open(tmp_path / "old.tar") as files:
        files.extractall(tmp_path / "old")
    old, env = [sys.executable, tmp_path / "old/manage.py"], environment(HC_DATA_DIR=tmp_path)
    (tmp_path / "list.csv").write_text(HOSPITALS)

    def run(line, typed=None):
        options = {"env": env, "cwd": tmp_path, "input": typed, "text": True}
        return subprocess.check_output([*old, *line.split()], **options)

    with Server(env=env, command=old) as server:
        run("import_hospitals list.csv")
        run("add_region ours --plan standard-tally --control madigan --timezone UTC")
        run("add_user wall --role receiver --region ours --hospital madigan", PASSWORD)
        token = run("add_token dispatch --role scene --region ours").split()[-1]
        wall = new_page(server.url)
        wall.goto("/")
        wall.get_by_label("Username").fill("wall")
        wall.get_by_label("Password").fill(PASSWORD)
        with wall.expect_worker():  # The last of its scripts.
            press(wall, "Log in")

        upgrade(server, to=PROJECT)

        expect(wall.locator(f"[data-board*='{__version__}+']")).to_be_attached()
        # Browsers may keep the first release's scripts for a minute. The page reloads until then.
        expect(wall.get_by_text("Connected", exact=True)).to_be_visible(timeout=120_000)
        body = {"estimate": {"total": 10}, **DUPONT}
        headers = {"Authorization": f"Bearer {token}"}
        assert server.http.post("/api/v1/incidents/", json=body, headers=headers).is_success
        expect(wall.get_by_text("How many MORE red, yellow and green")).to_be_visible()
        expect_to_ring(wall)
