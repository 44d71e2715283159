"""Builds streets and road tiles from an extract: `python -m apps.roads.building` does one step.

Each step is a process of its own, since a damaged file can abort the libraries that read it.
"""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import osmium

from apps.roads.box import Box
from apps.roads.router.engine import settings_for, tile_builder
from apps.roads.streets.indexing import index

MOST_SORTED_BYTES = 200_000_000  # Sorting is done in memory, at about 20 times the file's size.
MOST_SCANNED_BYTES = 2_000_000
SORTED = "sorted.osm.pbf"


def claim(extract: Path, folder: Path) -> Box | None:
    """The box in the file's header. The rest of the file need not be there yet."""
    with osmium.io.Reader(extract, osmium.osm.NOTHING) as reader:
        claimed = reader.header().box()
    return _corners(claimed)


def measure(extract: Path, folder: Path) -> Box | None:
    """The box that the file claims, or else one that holds its nodes. Quick either way."""
    if claimed := claim(extract, folder):
        return claimed
    box = osmium.osm.Box(osmium.osm.Location(), osmium.osm.Location())
    nodes = osmium.FileProcessor(extract, osmium.osm.NODE)
    if extract.stat().st_size > MOST_SCANNED_BYTES:
        nodes.with_filter(osmium.filter.KeyFilter("highway", "place"))
    for node in nodes:
        box.extend(node.location)  # type: ignore[union-attr]
    return _corners(box)


def streets(extract: Path, folder: Path) -> Box | None:
    with osmium.io.Reader(extract, osmium.osm.NOTHING) as reader:
        is_sorted = reader.header().get("sorting") == "Type_then_ID"
    if not is_sorted and extract.stat().st_size <= MOST_SORTED_BYTES:
        merger, extract = osmium.MergeInputReader(), extract.resolve()
        merger.add_file(str(extract))
        with osmium.SimpleWriter(folder / SORTED) as writer:
            merger.apply(writer, simplify=True)
        del merger
    return index(_in_order(extract, folder), folder)


def tiles(extract: Path, folder: Path) -> None:
    (folder / "tiles").mkdir()
    recipe = folder / "valhalla.json"
    recipe.write_text(json.dumps(settings_for(folder)))
    command: list[Path | str] = [tile_builder(), "--config", recipe, _in_order(extract, folder)]
    subprocess.run(command, stdout=sys.stderr, check=True)
    recipe.unlink()
    (folder / SORTED).unlink(missing_ok=True)


def _corners(box: osmium.osm.Box) -> Box | None:
    low, high = box.bottom_left, box.top_right
    return Box(low.lon, low.lat, high.lon, high.lat) if box.valid() else None


def _in_order(extract: Path, folder: Path) -> Path:
    return folder / SORTED if (folder / SORTED).exists() else extract


STEPS: dict[str, Callable[[Path, Path], Any]] = {
    step.__name__: step for step in (claim, measure, streets, tiles)
}

if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)  # An incident may be under way on this machine.
    step, extract, folder = sys.argv[1:]
    print(json.dumps(STEPS[step](Path(extract), Path(folder))))
