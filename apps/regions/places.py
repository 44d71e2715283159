"""Finds the place that someone typed or pasted, with no outside service."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from typing import NamedTuple
from urllib.parse import unquote_plus

from apps.core import limits
from apps.core.geography import Position
from apps.core.refusals import Refusal
from apps.core.text import listing
from apps.regions.lists.coordinates import (
    corrections,
    is_on_earth,
    middle_of,
    read_pair,
)
from apps.regions.lists.names import name_key, name_words
from apps.regions.lists.postal import STATE_CODES, zip_area, zip_areas
from apps.regions.models import Hospital, Region

MOST_OFFERED = 6
NEAR_MILES = 150
STRAY_MILES = 500
RIVAL_MILES = 50
SAME_SPOT_MILES = 1
TOWN_MILES = 15


@dataclass(frozen=True)
class Place:
    name: str
    position: Position


class Fit(IntEnum):
    """How well a place answers to the text, the best first."""

    OWN_NAME = 0
    TOWN = 1
    WHOLE_WORDS = 2
    BEGINNING = 3


class Reach(IntEnum):
    """How likely the region is to mean a place that far away."""

    LIKELY = 0
    POSSIBLE = 1
    UNLIKELY = 2


class Match(NamedTuple):
    reach: Reach
    fit: Fit
    miles: float
    place: Place


class Town(NamedTuple):
    key: str
    state: str
    name: str
    position: Position


def find_places(text: str, region: Region) -> list[Place]:
    """What the text may mean, the best first."""
    return [match.place for match in _matches(text, region)]


def find_place(text: str, region: Region) -> Place:
    """What the text means, where that is beyond reasonable doubt."""
    matches = _matches(text, region)
    if not matches:
        raise Refusal(
            f"{text!r:.80} was not understood. Give a town, a ZIP code, a landmark, a hospital, "
            "coordinates, or a map link that holds coordinates.",
            field="place",
        )
    best = matches[0]
    choices = [best, *(each for each in matches[1:] if _rivals(each, best))]
    # In Washington, "Mount Rainier" does not mean the town in Maryland.
    is_a_stretch = best.reach >= (Reach.POSSIBLE if best.fit is Fit.BEGINNING else Reach.UNLIKELY)
    if len(choices) > 1 or is_a_stretch:
        names = listing((f'"{each.place.name}"' for each in choices), "or")
        raise Refusal(f"{text!r:.80} is not clear. Did you mean {names}?", field="place")
    return best.place


def _rivals(other: Match, best: Match) -> bool:
    return (
        (other.reach, other.fit) == (best.reach, best.fit)
        and other.miles < max(RIVAL_MILES, 2 * best.miles)
        and other.place.position.miles_to(best.place.position) > SAME_SPOT_MILES
    )


def _matches(text: str, region: Region) -> list[Match]:
    text = text[: limits.TEXT_LENGTH].strip()
    home = next(iter(region.chain()), None) or region.hospitals.first()
    center = home.position if home else None
    if pair := read_pair(text):
        return list(_coordinates(pair, center))
    if "://" in text:
        searched = re.search(r"(?:[?&](?:q|query|address)=|/place/)([^&/#]+)", text)
        text = unquote_plus(searched[1]) if searched else ""
    # Of an address, or of "I-5 near DuPont", only the end can be looked up offline.
    starts = [0, *(cut.end() for cut in re.finditer(r"(?i),|\s(?:near|in|at)\s", text))]
    for start in starts[:MOST_OFFERED]:
        words = name_words(text[start:])
        if start and " ".join(words) in STATE_CODES:
            break
        found = [*_own_places(words, region, center), *_towns_called(words, center)]
        if found := found or list(_zip_code(text[start:], center)):
            found.sort(key=lambda match: (match.reach, match.fit, match.miles, match.place.name))
            return found[:MOST_OFFERED]
    return []


def _match(
    name: str, position: Position, fit: Fit, center: Position | None, *, is_explicit: bool = False
) -> Match:
    """Whoever gives a state, a ZIP code or coordinates means it, however far away that is."""
    miles = center.miles_to(position) if center else 0
    reach = Reach.LIKELY if is_explicit else Reach(bisect_left([NEAR_MILES, STRAY_MILES], miles))
    return Match(reach, fit, miles, Place(name, position))


def _coordinates(typed: Position, center: Position | None) -> Iterator[Match]:
    if center and not (is_on_earth(typed) and center.miles_to(typed) < STRAY_MILES):
        for meant, how in corrections(typed).items():
            if center.miles_to(meant) < STRAY_MILES:
                yield _match(_spot_name(meant, how), meant, Fit.OWN_NAME, center)
    if is_on_earth(typed):
        yield _match(_spot_name(typed), typed, Fit.TOWN, center, is_explicit=True)


def _spot_name(spot: Position, *remarks: str) -> str:
    """Receivers know towns, not degrees, so the nearest town comes first."""
    exactly = ", ".join([f"{spot.latitude:.5f}", f"{spot.longitude:.5f}", *remarks])
    band = [a for a in zip_areas().values() if abs(a.position.latitude - spot.latitude) < 1]
    nearest = min(band, key=lambda area: spot.miles_to(area.position), default=None)
    if nearest and spot.miles_to(nearest.position) < TOWN_MILES:
        return f"{nearest.town}, {nearest.state} area ({exactly})"
    return exactly


def _zip_code(text: str, center: Position | None) -> Iterator[Match]:
    code = re.search(r"(?<![\w.])(\d{5})(?:-\d{4})?(?:,? USA?)?$", text)
    if code and (area := zip_area(code[1])):
        name = f"{area.town}, {area.state} {code[1]}"
        yield _match(name, area.position, Fit.TOWN, center, is_explicit=True)


def _own_places(words: list[str], region: Region, center: Position | None) -> Iterator[Match]:
    """The region's landmarks, and the hospitals in and around it."""
    if not words:
        return
    fields = ("name", "latitude", "longitude")
    rows = {*region.landmarks.values_list(*fields), *region.hospitals.values_list(*fields)}
    if center:
        rows.update(Hospital.objects.around(center, miles=2 * NEAR_MILES).values_list(*fields))
    for name, latitude, longitude in rows:
        if (fit := _fit(words, name_words(name))) is not None:
            yield _match(name, Position(latitude, longitude), fit, center)


def _fit(typed: list[str], name: list[str]) -> Fit | None:
    if "".join(typed) == "".join(name):
        return Fit.OWN_NAME
    if set(typed) <= set(name):
        return Fit.WHOLE_WORDS
    if "".join(name).startswith("".join(typed)):
        return Fit.BEGINNING
    begins_words = all(any(word.startswith(part) for word in name) for part in typed)
    return Fit.BEGINNING if begins_words else None


def _towns_called(words: list[str], center: Position | None) -> Iterator[Match]:
    towns = _towns()
    # The last words may be a state, or part of the name, as in Port Washington.
    for cut in range(max(1, len(words) - 3), len(words) + 1):
        key, rest = "".join(words[:cut]), " ".join(words[cut:])
        states = {code for name, code in STATE_CODES.items() if name.startswith(rest)}
        if rest in STATE_CODES:
            states = {STATE_CODES[rest]}
        if len(key) < 2:
            continue
        for town in towns[bisect_left(towns, (key,)) : bisect_left(towns, (f"{key}~",))]:
            if not rest or (town.key == key and town.state in states):
                fit = Fit.TOWN if town.key == key else Fit.BEGINNING
                name = f"{town.name}, {town.state}"
                yield _match(name, town.position, fit, center, is_explicit=rest in STATE_CODES)


@cache
def _towns() -> list[Town]:
    """Every town, in the order of its key, at the middle of its ZIP codes."""
    own: defaultdict[tuple[str, str], list[Position]] = defaultdict(list)
    shared: defaultdict[tuple[str, str], list[Position]] = defaultdict(list)
    for area in zip_areas().values():
        own[area.town, area.state].append(area.position)
        for name in area.other_names:
            shared[name, area.state].append(area.position)
    towns: dict[tuple[str, str], Town] = {}
    for (name, state), positions in [*own.items(), *shared.items()]:
        key = name_key(name)
        towns.setdefault((key, state), Town(key, state, name, middle_of(positions)))
    return [towns[key] for key in sorted(towns)]
