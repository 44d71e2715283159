"""Bringing in an extract. The old one stays in use until the new one has built."""

import json
import logging
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from threading import Thread

from django.db import OperationalError, connection, transaction

from apps.core import clock
from apps.core.refusals import Conflict, Refusal
from apps.core.text import listing
from apps.regions.models import Region
from apps.regions.territory import Territory
from apps.roads.box import Box
from apps.roads.models import Extract, Survey
from apps.roads.processes import command_for, environment
from apps.roads.streets import store

logger = logging.getLogger(__name__)

MOST_GIGABYTES = 4  # California is about 1.3.
ROOM_NEEDED = 10  # Times the extract's size, while it builds.
COVER_MILES = 15
PULSE_SECONDS = 5
UPLOAD = "upload.osm.pbf"
BUILDER = "Building roads"
STEPS = {
    "measure": "Step 1 of 3: checking the file",
    "streets": "Step 2 of 3: indexing streets and buildings",
    "tiles": "Step 3 of 3: building the road network",
}


def what_is_missing() -> str:
    """Why this installation cannot build roads, if it cannot."""
    install = "in a clone, pip install '.[roads]'"
    if sys.version_info < (3, 12):
        return (
            f"Roads need Python 3.12 or later, and this is 3.{sys.version_info[1]}. "
            f"Install Hospital Control there with its `roads` extra: {install}"
        )
    if not (find_spec("valhalla") and find_spec("osmium")):
        return f"Roads need the `roads` extra: {install}"
    return ""


def import_extract(
    path: Path, *, regions: Sequence[Region], say: Callable[[str], object]
) -> Extract:
    """Build it for those of the regions that it covers."""
    with path.open("rb") as file:
        start = file.read(64)
    extract = _admit(path.name, path.stat().st_size, start, regions)
    _build(extract, path, say)
    return extract


def receive_piece(region: Region, *, name: str, size: int, offset: int, piece: bytes) -> Extract:
    """An upload comes in pieces. The last starts the build, which outlasts the request."""
    arriving = Extract.objects.filter(regions=region, state=Extract.State.ARRIVING)
    standing = Extract.objects.filter(regions=region).exclude(state=Extract.State.FAILED)
    if offset == 0:
        arriving.update(state=Extract.State.FAILED, news="Another upload took its place.")
        extract = _admit(name, size, piece, [region])
        (extract.folder / UPLOAD).write_bytes(piece[:size])
        if len(piece) < size:  # Before a state's worth of the wrong place has been sent.
            with _given_up_on_failure(extract):
                _check_cover(extract, _run("claim", extract, extract.folder / UPLOAD))
    elif found := arriving.filter(name=name, size=size).first():
        extract = found
    elif whole := standing.filter(name=name, size=size).first():
        return whole  # The last piece came, but its answer was lost.
    else:
        raise Conflict(f"The upload of {name} was interrupted. Start it again.")
    path = extract.folder / UPLOAD
    if not path.exists() or offset > path.stat().st_size or offset + len(piece) > size:
        raise Conflict(
            f"Part of {name} is missing. Start again. If there are several web servers, "
            "they must share the data folder's `roads`."
        )
    with path.open("r+b") as file:  # A piece that is sent twice lands on itself.
        file.seek(offset)
        file.write(piece)
    arriving.update(heard_at=clock.now())
    is_whole = offset + len(piece) == size
    if is_whole and arriving.update(state=Extract.State.BUILDING, news=STEPS["measure"]):
        transaction.on_commit(Thread(None, _build_upload, BUILDER, [extract], daemon=True).start)
    return extract


def _admit(name: str, size: int, start: bytes, regions: Sequence[Region]) -> Extract:
    if missing := what_is_missing():
        raise Refusal(missing)
    if b"\x0a\x09OSMHeader" not in start[:64]:
        raise Refusal(f"{name} is not an OpenStreetMap extract. One ends in .osm.pbf.")
    if size > MOST_GIGABYTES * 10**9:
        raise Refusal(
            f"{name} is {size / 10**9:,.1f} GB, and the most is {MOST_GIGABYTES} GB. "
            "Use the extract of one state, or of part of one."
        )
    building = Extract.objects.filter(regions__in=regions, state=Extract.State.BUILDING)
    if other := next((each for each in building if each.is_under_way), None):
        raise Conflict(f"{other} is still being built. Wait until it has finished.")
    _sweep()
    extract = Extract(
        name=name[:255],
        size=size,
        state=Extract.State.ARRIVING,
        news="Uploading",
        heard_at=clock.now(),
    )
    extract.folder.parent.mkdir(exist_ok=True)
    if (free := shutil.disk_usage(extract.folder.parent).free) < size * ROOM_NEEDED:
        raise Refusal(
            f"Building {name} takes about {size * ROOM_NEEDED / 10**9:,.1f} GB of disk, "
            f"and the server has {free / 10**9:,.1f} GB free."
        )
    with transaction.atomic():
        extract.save()
        extract.regions.set(regions)
    extract.folder.mkdir()
    return extract


def _build_upload(extract: Extract) -> None:
    try:
        _build(extract, extract.folder / UPLOAD, say=logger.info)
    except Refusal as refusal:
        logger.info("%s", refusal)  # The set-up page says it too.
    finally:
        (extract.folder / UPLOAD).unlink(missing_ok=True)
        connection.close()


def _build(extract: Extract, path: Path, say: Callable[[str], object]) -> None:
    def step(name: str) -> Box | None:
        say(f"{STEPS[name]}.")
        _note(extract, state=Extract.State.BUILDING, news=STEPS[name])
        return _run(name, extract, path)

    with _given_up_on_failure(extract):
        _check_cover(extract, step("measure"))
        if not (box := step("streets")):
            raise Refusal(f"{extract} holds no roads.")
        with store.opened(extract.folder) as streets:
            regions = _covered(extract, box, lambda near: store.has_roads(streets, near))
        step("tiles")
        _adopt(extract, box, regions)
    _sweep()


@contextmanager
def _given_up_on_failure(extract: Extract) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        shutil.rmtree(extract.folder, ignore_errors=True)
        news = str(error) if isinstance(error, Refusal) else f"The build of {extract} stopped."
        _note(extract, state=Extract.State.FAILED, news=news)
        raise


def _check_cover(extract: Extract, claimed: Box | None) -> None:
    if claimed:
        _covered(extract, claimed, lambda near: near.overlap(claimed) is not None)


def _run(step: str, extract: Extract, path: Path) -> Box | None:
    command = command_for("apps.roads.building", step, path.absolute(), extract.folder)
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, env=environment()) as process,
    ):
        while process.returncode is None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(PULSE_SECONDS)
            with suppress(OperationalError):  # An hour's work outlasts a restart of the database.
                _note(extract)
        if process.returncode:
            log.seek(max(0, log.tell() - 2_000))
            said = log.read().decode(errors="replace").strip().splitlines()
            cause = said[-1][-200:] if said else "it was stopped, perhaps for want of memory"
            raise Refusal(f"{extract} could not be built. It may be damaged or cut short: {cause}")
        corners = json.loads(process.communicate()[0])
        return Box(*corners) if corners else None


def _covered(extract: Extract, box: Box, has_roads: Callable[[Box], bool]) -> list[Region]:
    """Its regions that it covers. One that has no hospitals yet may be anywhere."""

    def is_covered(region: Region) -> bool:
        sites = Territory(region).sites
        return not sites or any(has_roads(Box.around(site, COVER_MILES)) for site in sites)

    wanted = list(extract.regions.all())
    covered = list(filter(is_covered, wanted))
    if wanted and not covered:
        raise Refusal(
            f"{extract} covers none of {listing(wanted, 'or')}. It spans {box}, and has no road "
            f"within {COVER_MILES} miles of any of the region's hospitals or landmarks."
        )
    return covered


@transaction.atomic
def _adopt(extract: Extract, box: Box, regions: list[Region]) -> None:
    for old in Extract.objects.built():
        old.regions.remove(*regions)
    Extract.objects.built().filter(regions=None).delete()
    extract.regions.set(regions)
    _note(extract, state=Extract.State.BUILT, news="", corners=list(box))
    extract.refresh_from_db()
    Survey.objects.ask_again()


def _note(extract: Extract, **values: object) -> None:
    Extract.objects.filter(pk=extract.pk).update(heard_at=clock.now(), **values)


def _sweep() -> None:
    """Free the disk of extracts that were replaced, and of builds that came to nothing."""
    root = Extract().folder.parent
    folders = set(root.iterdir()) if root.is_dir() else set()
    kept = (e for e in Extract.objects.all() if e.state == Extract.State.BUILT or e.is_under_way)
    for folder in folders - {extract.folder for extract in kept}:
        if len(folder.name) == len(Extract().id.hex):
            shutil.rmtree(folder, ignore_errors=True)
