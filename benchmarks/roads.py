"""Builds a generated extract of a county, and one ten times as large, then routes and searches.

It needs Python 3.12 and the `roads` extra. Each size gets a new SQLite database in a temporary
folder. Processor time stands beside the clock's, which a busy machine stretches.
"""

import argparse
import json
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import count, product
from math import isqrt
from pathlib import Path
from statistics import median

import osmium
from osmium.osm.mutable import Node, Way

NORTH, EAST = 39.0, -98.0  # Kansas, so that there is no water.
BLOCK_DEGREES = 0.003  # About 300 m.
TOWN_BLOCKS, HOSPITALS, SEARCHES = 30, 40, 200
SYLLABLES = ["al", "ber", "cot", "den", "el", "for", "gan", "hol", "is", "ken", "lin", "mor"]


def street_name(line: int, town: int) -> str:
    """As in life, a name comes up again in other towns."""
    chance = random.Random(f"{line} {town}")
    return "".join(chance.choices(SYLLABLES, k=4)).title()


def position(row: float, column: float, side: int) -> tuple[float, float]:
    return NORTH + (row - side / 2) * BLOCK_DEGREES, EAST + (column - side / 2) * BLOCK_DEGREES


def road_tags(line: int, along: int, suffix: str) -> dict[str, str]:
    if line % 60 == 0:
        return {"highway": "trunk", "ref": f"US {line // 60 + 1}", "maxspeed": "55 mph"}
    kind = "primary" if line % 20 == 0 else "tertiary" if line % 5 == 0 else "residential"
    return {"highway": kind, "name": f"{street_name(line, along // TOWN_BLOCKS)} {suffix}"}


def write_extract(path: Path, side: int) -> None:
    """A grid with a way for each block, and a house at every other corner."""
    header, ids = osmium.io.Header(), count(1)
    header.set("sorting", "Type_then_ID")
    with osmium.SimpleWriter(path, header=header) as writer:
        for row, column in product(range(side), repeat=2):
            tags = {}
            if column % 2 and row % 60:
                street = road_tags(row, column, "Street")["name"]
                tags = {"addr:housenumber": str(column * 100), "addr:street": street}
            at = position(row, column, side)[::-1]
            writer.add_node(Node(id=row * side + column + 1, location=at, tags=tags))
        for line, along in product(range(side), range(side - 1)):
            west, south = line * side + along + 1, along * side + line + 1
            for nodes, suffix in [([west, west + 1], "Street"), ([south, south + side], "Avenue")]:
                writer.add_way(Way(id=next(ids), nodes=nodes, tags=road_tags(line, along, suffix)))


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds on the clock, and of the processor, counting those of the processes it starts."""
    began, used = time.perf_counter(), sum(os.times()[2:4]) + time.process_time()
    work()
    return time.perf_counter() - began, sum(os.times()[2:4]) + time.process_time() - used


def measure(ways: int, county_side: int) -> dict[str, float]:
    """In a process of its own, so that the peak of memory is this size's."""
    import django

    django.setup()
    from django.conf import settings
    from django.core.management import call_command

    from apps.accounts.grants import add_token, grant_for_token
    from apps.allocation.estimate import Estimate
    from apps.core.geography import Position
    from apps.incidents import actions
    from apps.incidents.actions.routing import work_out_routes
    from apps.operations.database import prepare_database
    from apps.plans import plan_text
    from apps.regions.actions import add_region
    from apps.regions.models import Hospital
    from apps.regions.places import Place, find_places
    from apps.roads.warming import warm_up

    prepare_database()
    warm_up()
    side, chance = isqrt(ways // 2), random.Random(0)
    write_extract(path := settings.DATA_DIR / "generated.osm.pbf", side)
    county = range((side - county_side) // 2 + 1, (side + county_side) // 2 - 1)
    for number in range(1, HOSPITALS + 1):
        north, east = position(chance.choice(county), chance.choice(county), side)
        site = Hospital.objects.create(
            id=str(number), name=f"Hospital {number}", latitude=north, longitude=east
        )
    region = add_region(
        slug="county", plan_text=plan_text("standard-tally"), chain=[site], timezone="UTC"
    )
    token = add_token(name="control", role="control", region=region, hospital=site)

    build = timed(lambda: call_command("import_roads", path, stdout=sys.stderr))
    memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    scene = Place("The scene", Position(NORTH, EAST))
    actor = grant_for_token(token).actor
    incident = actions.activate(actor, region=region, place=scene, estimate=Estimate(50))
    routing = timed(work_out_routes)
    if (routed := incident.candidates.filter(source="road").count()) != HOSPITALS:
        sys.exit(f"Only {routed} hospitals have minutes by road.")

    def search(text: str, wanted: str) -> None:
        if not any(wanted in place.name for place in find_places(text, region)):
            sys.exit(f"{text!r} was not found.")

    searches, lines = [], [line for line in county if line % 60]
    for number in range(SEARCHES):
        row, column = chance.choice(lines), chance.choice([each for each in lines if each % 2])
        street = street_name(row, column // TOWN_BLOCKS)
        avenue = street_name(column, row // TOWN_BLOCKS)
        slipped = street[:3] + street[4:]
        text = [f"{street} and {avenue}", f"{slipped} St & {avenue}", f"{column}00 {street} St"]
        searches.append(timed(lambda: search(text[number % 3], street)))  # noqa: B023
    return {
        "Ways": 2 * side * (side - 1),
        "Build, clock (s)": build[0],
        "Build, processor (s)": build[1],
        "Build, peak memory (MB)": memory,
        f"Minutes to {HOSPITALS} hospitals, clock (s)": routing[0],
        f"Minutes to {HOSPITALS} hospitals, processor (s)": routing[1],
        "Median search, clock (ms)": 1000 * median(clock for clock, _ in searches),
        "Median search, processor (ms)": 1000 * median(used for _, used in searches),
        "Slowest search, processor (ms)": 1000 * max(used for _, used in searches),
    }


def measure_apart(ways: int, county_side: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {
            "HC_DATA_DIR": folder,
            "DJANGO_SETTINGS_MODULE": "hospital_control.settings.installed",
        }
        for name in ("DATABASE_URL", "REDIS_URL"):
            environment.pop(name, None)
        command = [sys.executable, "-m", "benchmarks.roads", "--one", str(ways), str(county_side)]
        figures: dict[str, float] = json.loads(subprocess.check_output(command, env=environment))
        print(figures, file=sys.stderr)
        return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ways", type=int, default=60_000, help="of the county")
    parser.add_argument("--one", type=int, nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.one:
        print(json.dumps(measure(*options.one)))
        return
    side = isqrt(options.ways // 2)
    county, larger = (measure_apart(options.ways * times, side) for times in (1, 10))
    print(f"{'':<42}{'County':>10}{'Ten times':>12}{'Ratio':>8}")
    for name, few in county.items():
        print(f"{name:<42}{few:>10,.1f}{larger[name]:>12,.1f}{larger[name] / few:>8.1f}")


if __name__ == "__main__":
    main()
