"""The file that holds an extract's streets, and what reads shapes from it."""

import json
import sqlite3
from collections.abc import Iterable
from contextlib import closing
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

from apps.roads.box import Box

FILE_NAME = "streets.sqlite3"
WIDEST_COAST_MILES = 120


class Kind(IntEnum):
    """What a spot is, the likeliest to be meant first."""

    BRIDGE = 0
    BUILDING = 1
    DISTRICT = 2
    STREET = 3


class Layer(IntEnum):
    HIGHWAY = 0
    MAIN_ROAD = 1
    STREET = 2
    FERRY = 3
    WATER = 4
    RIVER = 5
    COAST = 6
    TOWN = 7


ROADS = frozenset({Layer.HIGHWAY, Layer.MAIN_ROAD, Layer.STREET, Layer.FERRY})

SCHEMA = f"""
    CREATE TABLE name (id INTEGER PRIMARY KEY, label TEXT, words TEXT);
    CREATE VIRTUAL TABLE name_search USING fts5 (words, content='', detail=none);
    CREATE TABLE slip (slip TEXT, word TEXT, PRIMARY KEY (slip, word)) WITHOUT ROWID;

    CREATE TABLE spot (name INTEGER, kind INTEGER, latitude REAL, longitude REAL);
    CREATE TABLE crossing (name INTEGER, other INTEGER, latitude REAL, longitude REAL);
    CREATE TABLE house (name INTEGER, number INTEGER, latitude REAL, longitude REAL);
    CREATE TABLE exit (name INTEGER, number TEXT, latitude REAL, longitude REAL);

    CREATE TABLE feature (id INTEGER PRIMARY KEY, layer INTEGER, label TEXT, shape BLOB);
    CREATE INDEX coast ON feature (layer) WHERE layer = {Layer.COAST};
    -- `miles` is the width of the widest map that shows the feature.
    CREATE VIRTUAL TABLE extent USING rtree (id, west, east, south, north, zero, miles);
"""


class Feature(NamedTuple):
    layer: int
    label: str
    shape: bytes  # Well-known binary.
    miles: float


def opened(folder: Path) -> closing[sqlite3.Connection]:
    address = f"{(folder / FILE_NAME).absolute().as_uri()}?immutable=1&mode=ro"
    return closing(sqlite3.connect(address, uri=True))


def features(
    streets: sqlite3.Connection, box: Box, *, miles: float = 0, layers: Iterable[Layer] = Layer
) -> list[Feature]:
    """Those in the box that a map `miles` wide shows."""
    rows = streets.execute(
        "SELECT layer, label, shape, miles FROM extent JOIN feature USING (id) "
        "WHERE east >= ? AND north >= ? AND west <= ? AND south <= ? AND miles >= ? "
        "AND layer IN (SELECT value FROM json_each(?))",
        (*box, miles, json.dumps(list(layers))),
    )
    return list(map(Feature._make, rows))


def has_roads(streets: sqlite3.Connection, box: Box) -> bool:
    first = streets.execute(
        "SELECT 1 FROM extent JOIN feature USING (id) "
        "WHERE east >= ? AND north >= ? AND west <= ? AND south <= ? AND layer < ?",
        (*box, Layer.FERRY),
    )
    return first.fetchone() is not None


def has_coast(streets: sqlite3.Connection) -> bool:
    first = streets.execute(f"SELECT 1 FROM feature WHERE layer = {Layer.COAST}")
    return first.fetchone() is not None
