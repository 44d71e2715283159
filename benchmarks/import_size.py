"""Times `import_hospitals` on a generated list, and on one ten times as long.

Each size gets a new SQLite database in a temporary folder. A time is the processor time of the
whole command, from starting Python to the commit.
"""

import argparse
import csv
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import zipcodes

MANAGE = Path(__file__).resolve().parent.parent / "manage.py"
HEADINGS = "ID NAME CITY STATE ZIP TELEPHONE TYPE STATUS LATITUDE LONGITUDE TRAUMA HELIPAD"
TYPES = ["GENERAL ACUTE CARE", "CRITICAL ACCESS", "CHILDREN", "PSYCHIATRIC", "MILITARY"]
LEVELS = ["NOT AVAILABLE", "LEVEL IV", "LEVEL III", "LEVEL I, LEVEL II PEDIATRIC"]
IGNORED_COLUMNS = 20


def write_list(path: Path, rows: int, *, phone: str) -> None:
    """As wide as a federal list, with its hospitals spread over real ZIP codes."""
    chance = random.Random(0)
    areas = [area for area in zipcodes.list_all() if float(area["lat"])]
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([*HEADINGS.split(), *(f"OTHER_{n}" for n in range(IGNORED_COLUMNS))])
        for number in range(1, rows + 1):
            area = chance.choice(areas)
            identity = [f"{number:010}", f"{area['city']} Hospital {number}"]
            address = [area["city"], area["state"], area["zip_code"], phone]
            position = [float(area[axis]) + chance.uniform(0, 0.02) for axis in ("lat", "long")]
            care = [chance.choice(LEVELS), chance.choice("YN")]
            other = ["NOT AVAILABLE"] * IGNORED_COLUMNS
            writer.writerow(
                [*identity, *address, chance.choice(TYPES), "OPEN", *position, *care, *other]
            )


def _children_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def seconds(folder: str, *arguments: str, expect: str) -> float:
    environment = os.environ | {"HC_DATA_DIR": folder}
    environment.pop("DATABASE_URL", None)
    started = _children_seconds()
    output = subprocess.check_output(
        [sys.executable, MANAGE, *arguments], env=environment, text=True
    )
    elapsed = _children_seconds() - started
    if expect not in output:
        sys.exit(f"Expected {expect!r}, but got:\n{output}")
    return elapsed


def measure(rows: int) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        first, second = Path(folder, "first.csv"), Path(folder, "second.csv")
        write_list(first, rows, phone="360-555-0100")
        write_list(second, rows, phone="360-555-0199")
        seconds(folder, "list_hospitals", expect="0 hospitals")  # Creates the database.
        return [
            seconds(folder, "import_hospitals", str(path), expect=f" {rows} {outcome}")
            for path, outcome in [(first, "added"), (first, "unchanged"), (second, "changed")]
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=8_000, help="of the shorter list")
    rows = parser.parse_args().rows
    short, long = measure(rows), measure(10 * rows)
    print(f"{'Every row':<10}{rows:>10,} rows{10 * rows:>10,} rows{'Ratio':>8}")
    for outcome, few, many in zip(["added", "unchanged", "changed"], short, long, strict=True):
        print(f"{outcome:<10}{few:>13.1f} s{many:>13.1f} s{many / few:>8.1f}")


if __name__ == "__main__":
    main()
