"""Reads an extract into the file of streets, in one pass and in little memory."""

import re
import sqlite3
from contextlib import closing, suppress
from functools import lru_cache
from pathlib import Path

import osmium
import shapely
from osmium.osm import Area, Node, TagList, Way
from shapely import Geometry

from apps.core.geography import MILES_PER_DEGREE
from apps.roads.box import Box
from apps.roads.streets import store
from apps.roads.streets.store import Kind, Layer
from apps.roads.streets.words import SPELLINGS, slips_of, words_of

EVERY_MAP = 10_000
# Each kind of road, and the width in miles of the widest map that shows it.
ROADS = {
    "motorway": (Layer.HIGHWAY, EVERY_MAP),
    "trunk": (Layer.HIGHWAY, 250),
    "primary": (Layer.MAIN_ROAD, 100),
    "secondary": (Layer.MAIN_ROAD, 40),
    "tertiary": (Layer.STREET, 16),
    **{f"{kind}_link": (Layer.MAIN_ROAD, 8) for kind in ("motorway", "trunk", "primary")},
    **{f"{kind}_link": (Layer.STREET, 4) for kind in ("secondary", "tertiary")},
    **dict.fromkeys(["unclassified", "residential", "living_street", "road"], (Layer.STREET, 5)),
    **dict.fromkeys(["service", "track", "pedestrian", "busway"], (Layer.STREET, 1.5)),
}
TOWNS = {"city": EVERY_MAP, "town": 150, "village": 60, "suburb": 20, "hamlet": 12, "island": 12}
NAMES = ("name", "alt_name", "short_name", "official_name", "loc_name", "old_name", "name:en")
BUILDINGS = (
    *("building", "amenity", "leisure", "tourism", "shop", "office", "aeroway", "man_made"),
    *("historic", "landuse", "natural", "public_transport", "healthcare", "junction"),
)
KEYS = ("highway", "route", "waterway", "place", "railway", "addr:housenumber", *BUILDINGS)
SMALLEST_WATER = 1 / 150  # Of a map's width.

SCRATCH = """
    CREATE TABLE scratch.label (label TEXT PRIMARY KEY, id INTEGER) WITHOUT ROWID;
    CREATE TABLE scratch.word (word TEXT PRIMARY KEY) WITHOUT ROWID;
    CREATE TABLE scratch.passing (node INTEGER, name INTEGER, own INTEGER, latitude, longitude);
    CREATE TABLE scratch.junction (node INTEGER, number TEXT);
    CREATE TABLE scratch.known_as (feature INTEGER, name INTEGER);
    CREATE TABLE scratch.overpass (name INTEGER, other INTEGER, latitude, longitude);
"""
# `own` is a way's first name: a road that has two names does not cross itself.
FINISHING = """
    CREATE INDEX scratch.passing_node ON passing (node);
    INSERT INTO crossing
        SELECT a.name, b.name, a.latitude, a.longitude
        FROM passing a JOIN passing b ON a.node = b.node AND a.own != b.own AND a.name != b.name
        UNION SELECT name, other, latitude, longitude FROM overpass
        UNION SELECT other, name, latitude, longitude FROM overpass;
    INSERT INTO exit
        SELECT DISTINCT name, number, latitude, longitude FROM junction JOIN passing USING (node);
    INSERT INTO name_search (rowid, words) SELECT id, words FROM name;
    CREATE INDEX crossing_names ON crossing (name, other);
    CREATE INDEX spot_name ON spot (name);
    CREATE INDEX house_number ON house (name, number);
    CREATE INDEX exit_number ON exit (number);
"""


def index(extract: Path, folder: Path) -> Box | None:
    """Return the box that holds its roads, if it has any."""
    scratch, locations = folder / "scratch.sqlite3", folder / "locations"
    with closing(sqlite3.connect(folder / store.FILE_NAME)) as streets:
        streets.execute("ATTACH ? AS scratch", [str(scratch)])
        for database in ("main", "scratch"):  # A build that fails is thrown away whole.
            streets.executescript(
                f"PRAGMA {database}.journal_mode=OFF; PRAGMA {database}.synchronous=OFF"
            )
        streets.executescript(store.SCHEMA + SCRATCH)
        writer = _Writer(streets)
        writer.read(extract, locations)
        writer.finish()
        corners = streets.execute(
            "SELECT min(west), min(south), max(east), max(north) "
            "FROM feature JOIN extent USING (id) WHERE layer < ?",
            [Layer.FERRY],
        ).fetchone()
    scratch.unlink()
    locations.unlink()
    return None if corners[0] is None else Box(*corners)


class _Writer:
    def __init__(self, streets: sqlite3.Connection) -> None:
        self.streets, self.shapes = streets, osmium.geom.WKBFactory()
        self.name_id = lru_cache(maxsize=20_000)(self._name_id)

    def read(self, extract: Path, locations: Path) -> None:
        things = (
            osmium.FileProcessor(extract)
            .with_locations(f"sparse_file_array,{locations}")
            .with_areas(osmium.filter.KeyFilter("waterway", *BUILDINGS))
            .with_filter(osmium.filter.KeyFilter(*KEYS))
        )
        for thing in things:
            if isinstance(thing, Node) and thing.location.valid():
                self._node(thing)
            elif isinstance(thing, Way):
                self._way(thing)
            elif isinstance(thing, Area):
                self._area(thing)

    def finish(self) -> None:
        self._find_overpasses()
        for (word,) in self.streets.execute("SELECT word FROM word"):
            self._add_slips(word, word)
        for spelling, word in SPELLINGS.items():
            self._add_slips(spelling, word)
        self.streets.executescript(FINISHING)

    def _node(self, node: Node) -> None:
        tags, at = node.tags, (node.location.lat, node.location.lon)
        if tags.get("highway") == "motorway_junction":
            for number in filter(None, (tags.get("ref") or "").split(";")):
                self._add("junction", node.id, re.sub(r"\W", "", number).upper())
        elif "place" in tags and (name := tags.get("name")):
            self._add_spots(_names(tags), Kind.DISTRICT, at)
            if miles := TOWNS.get(tags["place"]):
                self._add_feature(Layer.TOWN, name, shapely.Point(at[::-1]), miles)
        elif tags.get("highway") != "bus_stop":  # Those are named for the streets that cross there.
            self._site(tags, at)

    def _way(self, way: Way) -> None:
        tags = way.tags
        road, names = ROADS.get(tags.get("highway") or ""), _names(tags)
        is_bridge = tags.get("bridge", "no") != "no" or tags.get("tunnel") == "yes"
        if road:
            layer, miles = road
        elif tags.get("route") == "ferry":
            layer, miles = Layer.FERRY, 60
        elif tags.get("natural") == "coastline":
            layer, miles = Layer.COAST, store.WIDEST_COAST_MILES
        elif tags.get("waterway") == "river":
            layer, miles = Layer.RIVER, 40
        elif is_bridge:
            layer, miles = Layer.STREET, 0
        else:
            return
        # An extract's edge may cut a way short, and leave its other nodes with no location.
        nodes = [(node.ref, node.lat, node.lon) for node in way.nodes if node.location.valid()]
        if len(nodes) < 2:
            return
        line = shapely.linestrings([(east, north) for _, north, east in nodes])
        middle = _middle(nodes)
        bridges = _names(tags, keys=("bridge:name", "tunnel:name")) if is_bridge else []
        if is_bridge:
            bridges += [name for name in names if re.search("Bridge|Tunnel|Viaduct", name)]
            self._add_spots(bridges, Kind.BRIDGE, middle)
        if not miles:
            return
        if road:  # A freeway is known by its number.
            numbers = [re.sub(r"^I ", "I-", number) for number in _names(tags, keys=("ref",))]
            names = numbers + names if tags["highway"] == "motorway" else names + numbers
        feature = self._add_feature(layer, next(iter(bridges + names), ""), line, miles)
        if road and names:
            self._add_spots([name for name in names if name not in bridges], Kind.STREET, middle)
            ids = [self.name_id(name) for name in dict.fromkeys(names + bridges)]
            for name in ids:
                self._add("known_as", feature, name)
                self.streets.executemany(
                    "INSERT INTO passing VALUES (?, ?, ?, ?, ?)",
                    ((node, name, ids[0], north, east) for node, north, east in nodes),
                )

    def _area(self, area: Area) -> None:
        tags = area.tags
        is_water = tags.get("natural") == "water" or tags.get("waterway") == "riverbank"
        if not (is_water or "name" in tags or "addr:housenumber" in tags):
            return
        with suppress(RuntimeError):  # Its rings do not close.
            shape = shapely.from_wkb(self.shapes.create_multipolygon(area))
            if is_water:
                miles = shape.area**0.5 * MILES_PER_DEGREE / SMALLEST_WATER
                self._add_feature(Layer.WATER, "", shape, miles)
            middle = shape.point_on_surface()
            self._site(tags, (middle.y, middle.x))

    def _site(self, tags: TagList, at: tuple[float, float]) -> None:
        if "name" in tags:
            is_wide = "natural" in tags or "place" in tags or "landuse" in tags
            kind = Kind.DISTRICT if is_wide else Kind.BUILDING
            self._add_spots(_names(tags), Kind.BRIDGE if "bridge" in tags else kind, at)
        if street := tags.get("addr:street"):
            numbers = tags.get("addr:housenumber") or ""
            for number in re.findall(r"(?:^|[;,-])\s*(\d{1,7})", numbers):
                self._add("house", self.name_id(street), int(number), *at)

    def _find_overpasses(self) -> None:
        """A freeway shares no node with what it crosses, yet people say "I-5 at Broadway"."""
        self.streets.execute("CREATE INDEX scratch.known_as_feature ON known_as (feature)")
        pairs = self.streets.execute(
            """
            SELECT a.id, a.shape, b.id, b.shape
            FROM feature a CROSS JOIN extent here ON here.id = a.id
            CROSS JOIN extent near ON near.east >= here.west AND near.west <= here.east
                AND near.north >= here.south AND near.south <= here.north
            CROSS JOIN feature b ON b.id = near.id
            WHERE a.layer = ? AND b.layer < ? AND b.label NOT IN ('', a.label)
            """,
            [Layer.HIGHWAY, Layer.FERRY],
        )
        for freeway, its_shape, road, shape in pairs:
            lines = shapely.from_wkb([its_shape, shape])
            if shapely.crosses(*lines):
                east, north = shapely.get_coordinates(shapely.intersection(*lines))[0]
                self.streets.execute(
                    "INSERT INTO overpass SELECT a.name, b.name, ?, ? FROM known_as a, known_as b "
                    "WHERE a.feature = ? AND b.feature = ? AND a.name != b.name",
                    (north, east, freeway, road),
                )

    def _name_id(self, label: str) -> int:
        known = self.streets.execute("SELECT id FROM label WHERE label = ?", [label]).fetchone()
        if known:
            return int(known[0])
        words = words_of(label)
        name = self._add("name", None, label, " ".join(words))
        self._add("label", label, name)
        self.streets.executemany("INSERT OR IGNORE INTO word VALUES (?)", zip(words))
        return name

    def _add_slips(self, spelling: str, word: str) -> None:
        slips = ((slip, word) for slip in slips_of(spelling))
        self.streets.executemany("INSERT OR IGNORE INTO slip VALUES (?, ?)", slips)

    def _add_spots(self, names: list[str], kind: Kind, at: tuple[float, float]) -> None:
        for name in names:
            self._add("spot", self.name_id(name), kind, *at)

    def _add_feature(self, layer: Layer, label: str, shape: Geometry, miles: float) -> int:
        west, south, east, north = shapely.bounds(shape)
        feature = self._add("feature", None, layer, label, shapely.to_wkb(shape))
        return self._add("extent", feature, west, east, south, north, 0, miles)

    def _add(self, table: str, *values: object) -> int:
        marks = ", ".join("?" * len(values))
        return self.streets.execute(f"INSERT INTO {table} VALUES ({marks})", values).lastrowid or 0


def _names(tags: TagList, *, keys: tuple[str, ...] = NAMES) -> list[str]:
    names = (name.strip() for key in keys for name in (tags.get(key) or "").split(";"))
    return list(dict.fromkeys(filter(None, names)))


def _middle(nodes: list[tuple[int, float, float]]) -> tuple[float, float]:
    before, after = nodes[(len(nodes) - 1) // 2], nodes[len(nodes) // 2]
    return (before[1] + after[1]) / 2, (before[2] + after[2]) / 2
