"""The postal service's lists: states, and where each ZIP code lies."""

import re
from collections import defaultdict
from functools import cache
from sys import intern
from typing import NamedTuple

from apps.core.geography import Position
from apps.regions.lists.coordinates import middle_of

STRAY_BOX_MILES = 20

_STATES = """
    AL Alabama, AK Alaska, AZ Arizona, AR Arkansas, CA California, CO Colorado, CT Connecticut,
    DE Delaware, DC District of Columbia, FL Florida, GA Georgia, HI Hawaii, ID Idaho, IL Illinois,
    IN Indiana, IA Iowa, KS Kansas, KY Kentucky, LA Louisiana, ME Maine, MD Maryland,
    MA Massachusetts, MI Michigan, MN Minnesota, MS Mississippi, MO Missouri, MT Montana,
    NE Nebraska, NV Nevada, NH New Hampshire, NJ New Jersey, NM New Mexico, NY New York,
    NC North Carolina, ND North Dakota, OH Ohio, OK Oklahoma, OR Oregon, PA Pennsylvania,
    RI Rhode Island, SC South Carolina, SD South Dakota, TN Tennessee, TX Texas, UT Utah,
    VT Vermont, VA Virginia, WA Washington, WV West Virginia, WI Wisconsin, WY Wyoming,
    AS American Samoa, GU Guam, MP Northern Mariana Islands, PR Puerto Rico, VI Virgin Islands
"""
STATE_NAMES = dict(entry.strip().split(" ", 1) for entry in _STATES.split(","))
STATE_CODES = {
    spelling.casefold(): code for code, name in STATE_NAMES.items() for spelling in (code, name)
}


class ZipArea(NamedTuple):
    town: str
    other_names: tuple[str, ...]
    county: str
    state: str
    position: Position
    is_standard: bool = True  # A post office box's position may be anywhere.


def state_code(text: str) -> str:
    """A US state's two letters, however it was spelled. Any other stays as it is."""
    return STATE_CODES.get(text.replace(".", "").strip().casefold(), text.strip())


def zip_area(code: str) -> ZipArea | None:
    match = re.fullmatch(r"(\d{5})(?:[- ]?\d{4})?", code)
    return zip_areas().get(match[1]) if match else None


@cache
def zip_areas() -> dict[str, ZipArea]:
    import zipcodes  # Too slow for the start-up path.

    areas = {
        row["zip_code"]: ZipArea(
            intern(row["city"]),
            tuple(row["acceptable_cities"]),
            intern(row["county"].removesuffix(" County")),
            intern(row["state"]),
            position,
            row["zip_code_type"] == "STANDARD",
        )
        # A tenth at a time: `list_all` would keep every field of every row in memory for good.
        for digit in "0123456789"
        for row in zipcodes.similar_to(digit)  # type: ignore[no-untyped-call]
        if (position := Position(float(row["lat"]), float(row["long"]))) != Position(0, 0)
    }
    return areas | _strays_brought_home(areas)


def _strays_brought_home(areas: dict[str, ZipArea]) -> dict[str, ZipArea]:
    """Boxes that lie far from every standard ZIP code of their town, moved to its middle."""
    towns = defaultdict(list)
    for area in areas.values():
        if area.is_standard:
            towns[area.town, area.state].append(area.position)
    return {
        code: area._replace(position=middle_of(standard))
        for code, area in areas.items()
        if not area.is_standard
        and (standard := towns.get((area.town, area.state)))
        and all(area.position.miles_to(each) > STRAY_BOX_MILES for each in standard)
    }


@cache
def town_places() -> dict[tuple[str, str], list[Position]]:
    """By a town's name, in lower case, and its state."""
    places = defaultdict(list)
    for area in zip_areas().values():
        for name in (area.town, *area.other_names):
            places[name.casefold(), area.state].append(area.position)
    return dict(places)


@cache
def state_middles() -> dict[str, Position]:
    positions = defaultdict(list)
    for area in zip_areas().values():
        positions[area.state].append(area.position)
    return {state: middle_of(positions[state]) for state in positions.keys() & STATE_CODES.values()}
