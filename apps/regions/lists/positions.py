"""Where each row's hospital is, checked against its ZIP code, its state and the other rows."""

import re
from collections.abc import Collection, Sequence

from apps.core.geography import Position
from apps.regions.lists.cells import read_angle
from apps.regions.lists.columns import Meaning
from apps.regions.lists.coordinates import corrections, is_on_earth, middle_of, read_pair
from apps.regions.lists.entries import Entry
from apps.regions.lists.postal import ZipArea, state_middles, town_places, zip_area
from apps.regions.lists.report import Topic

DECIMALS = 7  # A centimeter, and few enough digits to survive a spreadsheet.
ZIP_MILES = 100
TOWN_MILES = 25
STRAY_MILES = 900
ANTARCTIC = -60


def locate(entries: Sequence[Entry], meanings: Collection[Meaning]) -> None:
    for entry in entries:
        try:
            entry.position = _given(entry)
        except ValueError as cause:
            entry.skip(Topic.BAD_POSITION, str(cause))
    given = [entry.position for entry in entries if entry.position]
    middle = middle_of(given) if given else None
    for entry in entries:
        area = _area(entry)
        if entry.position:
            _check(entry, entry.position, area, middle)
        elif area:
            entry.zip_position = area.position
        if area and _agrees(entry, area):
            postal = {Meaning.STATE: area.state, Meaning.COUNTY: area.county}
            entry.initial.update({m.field: postal[m] for m in postal if m not in meanings})
            _check_town(entry, area)


def _check_town(entry: Entry, area: ZipArea) -> None:
    """Crews are told the town of a far hospital, and some lists have it from the next row."""
    town, here = entry.text(Meaning.CITY), entry.position
    elsewhere = town_places().get((town.casefold(), area.state))
    if here and elsewhere and here.miles_to(area.position) < TOWN_MILES:
        if all(here.miles_to(each) > TOWN_MILES for each in elsewhere):
            entry.stated["city"] = area.town
            entry.warn(
                Topic.DOUBTFUL_POSITION,
                f"It is far from {town}, so its town is taken to be {area.town}.",
            )


def _given(entry: Entry) -> Position | None:
    north, east = entry.cells.get(Meaning.LATITUDE), entry.cells.get(Meaning.LONGITUDE)
    if north and east:
        try:
            position = Position(read_angle(north, "NS"), read_angle(east, "EW"))
        except ValueError:
            raise ValueError(
                f"{north!r:.30} and {east!r:.30} are not a latitude and a longitude in degrees."
            ) from None
    elif north or east:
        raise ValueError(f"It has no {'longitude' if north else 'latitude'}.")
    else:
        position = _in_one_cell(entry.cells.get(Meaning.COORDINATES, "")) or Position(0, 0)
    if position == Position(0, 0):
        return None
    return Position(round(position.latitude, DECIMALS), round(position.longitude, DECIMALS))


def _in_one_cell(text: str) -> Position | None:
    """Open-data portals write "POINT (east north)", or an address and then "(north, east)"."""
    if not text:
        return None
    bracketed = re.search(r"\(([^()]{3,80})\)$", text)
    pair = read_pair(bracketed[1] if bracketed else text[:500])
    return Position(pair.longitude, pair.latitude) if pair and "POINT" in text.upper() else pair


def _area(entry: Entry) -> ZipArea | None:
    """Its ZIP code's area. Zeros that a spreadsheet dropped are put back, where that fits."""
    code = entry.text(Meaning.ZIP)
    if code.isdigit() and len(code) in {3, 4, 7, 8}:
        code = code.zfill(5 if len(code) < 5 else 9)
        area = zip_area(code)
        # Four digits may as well be another country's postcode.
        if not (area and (entry.position or entry.text(Meaning.STATE)) and _agrees(entry, area)):
            return None
        entry.stated["zip_code"] = code
    area = zip_area(code)
    if area and not entry.position and not _agrees(entry, area):
        entry.warn(Topic.DOUBTFUL_POSITION, f"Its ZIP code {code} is in {area.state}.")
    return area


def _agrees(entry: Entry, area: ZipArea) -> bool:
    if entry.position:
        return entry.position.miles_to(area.position) < ZIP_MILES
    return entry.text(Meaning.STATE) in {"", area.state}


def _check(entry: Entry, given: Position, area: ZipArea | None, middle: Position | None) -> None:
    shown = f"{given.latitude}, {given.longitude}"
    if max(abs(given.latitude), abs(given.longitude)) > 360:
        entry.skip(
            Topic.BAD_POSITION,
            f"{shown} are not degrees. They look projected, as State Plane or Web Mercator meters "
            "or feet are. Export the list again in latitude and longitude (WGS 84, EPSG:4326).",
        )
    elif not is_on_earth(given) or given.latitude < ANTARCTIC:
        fits_swapped = is_on_earth(Position(given.longitude, given.latitude))
        cause = "latitude and longitude look swapped" if fits_swapped else "it is not on the earth"
        entry.skip(Topic.BAD_POSITION, f"{shown} cannot be right: {cause}.")
    elif not (area and _agrees(entry, area)):
        home = area.position if area else state_middles().get(entry.text(Meaning.STATE))
        if meant := _meant(given, home or middle or given):
            entry.skip(
                Topic.BAD_POSITION,
                f"{shown} looks swapped, or has a wrong sign: "
                f"should it be {meant.latitude}, {meant.longitude}?",
            )
        elif area:
            miles = given.miles_to(area.position)
            entry.warn(Topic.DOUBTFUL_POSITION, f"{shown} is {miles:.0f} miles from its ZIP code.")
        elif home and middle and min(map(given.miles_to, (home, middle))) > 3 * STRAY_MILES:
            entry.warn(Topic.DOUBTFUL_POSITION, f"{shown} is far outside its state.")


def _meant(given: Position, expected: Position) -> Position | None:
    if given.miles_to(expected) < 2 * STRAY_MILES:
        return None
    return next(
        (each for each in corrections(given) if each.miles_to(expected) < STRAY_MILES), None
    )
