import shutil
from importlib.util import find_spec

import pytest

from apps.core import clock
from apps.roads.models import Extract
from apps.roads.streets.indexing import index
from tests.roads import extracts


@pytest.fixture(autouse=True)
def _own_data_folder(settings, tmp_path, request):
    if "server" not in request.fixturenames:
        settings.DATA_DIR = tmp_path


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A folder and its box, built once. Where there is no Valhalla it has streets alone."""
    folder = tmp_path_factory.mktemp("built")
    path = extracts.write(tmp_path_factory.mktemp("extract") / "sound.osm.pbf")
    box = index(path, folder)
    if find_spec("valhalla"):
        from apps.roads.building import tiles

        tiles(path, folder)
    (folder / "tiles").mkdir(exist_ok=True)
    return folder, box


@pytest.fixture
def extract(region, built):
    folder, box = built
    extract = Extract.objects.create(
        name="sound.osm.pbf", size=1, state="built", heard_at=clock.now(), corners=list(box)
    )
    extract.regions.add(region)
    shutil.copytree(folder, extract.folder)
    return extract
