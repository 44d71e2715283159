"""`python -m apps.roads.router.engine` reads a question, and prints Valhalla's answer."""

import sys
from pathlib import Path
from typing import Any

import shapely
import valhalla
from valhalla.midgard.utils import decode_polyline

from apps.core.geography import Position
from apps.roads import water
from apps.roads.router.asking import ANSWER, QUESTION, Drive, Question
from apps.roads.streets import store
from apps.roads.streets.nearest import road_at

SNAP_METERS = 1_000  # Or a point beyond the extract would be moved to a road 35 km away.
EITHER_SIDE_METERS = 60
SCENE_MILES = 0.1
LINE_DEGREES = 0.0001
OFF_THE_MAP_MPH = 15
NO_PATH = {442, 170}


def settings_for(folder: Path) -> dict[str, Any]:
    settings: dict[str, Any] = valhalla.get_config(tile_extract="", tile_dir=folder / "tiles")
    settings["mjolnir"] |= {"include_pedestrian": False, "include_bicycle": False}
    settings["mjolnir"] |= dict.fromkeys(["admin", "timezone", "traffic_extract"], "")
    settings["loki"]["use_connectivity"] = False
    settings["loki"]["service_defaults"]["search_cutoff"] = SNAP_METERS
    settings["service_limits"]["max_exclude_locations"] = 1_000
    return settings


def tile_builder() -> Path:
    return next(Path(valhalla.PYVALHALLA_DIR, "bin").glob("valhalla_build_tiles*"))


class _Router:
    def __init__(self, question: Question) -> None:
        self.question = question
        self.actor = valhalla.Actor(settings_for(question.folder))
        with store.opened(question.folder) as streets:
            roads = [road_at(streets, click) for click in question.closures]
        self.closed = [point for road in roads if road for point in road.points]

    def drive_to(self, target: Position) -> Drive | None:
        """None where the extract cannot say."""
        origin = self.question.origin
        # Those who work on a closed bridge can still drive off it.
        beyond = [point for point in self.closed if point.miles_to(origin) > SCENE_MILES]
        try:
            drive = self._route(target, self.closed)
            if not drive and beyond != self.closed:
                drive = self._route(target, beyond)
            if drive:
                return drive
            # Finding no path proves little, since the road may only leave the extract for a
            # while. A path before the closures, or another island, settles it.
            if (beyond and self._route(target, [])) or water.divides(origin, target):
                return Drive(seconds=None)
        except valhalla.ValhallaError as error:  # Such as no road near it. The others still count.
            print(error, file=sys.stderr)
        return None

    def _route(self, target: Position, closed: list[Position]) -> Drive | None:
        start = _location(self.question.origin) | {"radius": EITHER_SIDE_METERS}
        request = {
            "locations": [start, _location(target) | {"radius": EITHER_SIDE_METERS}],
            "exclude_locations": [
                _location(point) | {"minimum_reachability": 0, "node_snap_tolerance": 0}
                for point in closed
            ],
            "costing": "auto",
            "costing_options": {"auto": {"ferry_cost": self.question.ferry_wait_minutes * 60}},
            "directions_type": "none",
        }
        try:
            trip = self.actor.route(request)["trip"]
        except valhalla.ValhallaError as error:
            if error.code in NO_PATH:
                return None
            raise
        points = decode_polyline(trip["legs"][0]["shape"], order="latlng")
        line = shapely.simplify(shapely.LineString(points + points[-1:]), LINE_DEGREES)
        unmapped = self.question.origin.miles_to(Position(*points[0]))
        unmapped += target.miles_to(Position(*points[-1]))
        return Drive(
            seconds=round(trip["summary"]["time"] + 3600 * unmapped / OFF_THE_MAP_MPH),
            ferry=trip["summary"]["has_ferry"],
            line=[(round(north, 5), round(east, 5)) for north, east in line.coords],
        )


def _location(position: Position) -> dict[str, float]:
    return {"lat": position.latitude, "lon": position.longitude}


def answer(question: Question) -> dict[str, Drive]:
    router = _Router(question)
    drives = {name: router.drive_to(target) for name, target in question.targets.items()}
    return {name: drive for name, drive in drives.items() if drive}


if __name__ == "__main__":
    drives = answer(QUESTION.validate_json(sys.stdin.buffer.read()))
    sys.stdout.buffer.write(b"\n" + ANSWER.dump_json(drives) + b"\n")
