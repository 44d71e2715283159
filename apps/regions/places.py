"""Finds the place that someone typed or pasted, with no outside service."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple
from urllib.parse import unquote_plus

from apps.core import limits
from apps.core.geography import Position
from apps.core.refusals import Refusal
from apps.core.text import listing
from apps.regions.lists.coordinates import corrections, is_on_earth, read_pair
from apps.regions.lists.names import name_words
from apps.regions.lists.postal import STATE_CODES, zip_area
from apps.regions.models import Hospital, Region
from apps.regions.territory import Territory
from apps.regions.towns import TOWN_MILES, area_at, towns_beginning
from apps.regions.towns import Town as Town

MOST_OFFERED = 6
NEAR_MILES = 150
STRAY_MILES = 500
RIVAL_MILES = 50
RIVAL_DOUBT = 0.25
SAME_SPOT_MILES = 1
SAME_CORNER_MILES = 0.25
LONGEST_NAME = 200
ROUGH = "(rough)"

# Words and a pin, as a click on the map leaves them: "Aurora Bridge (47.64650, -122.34730)".
_PINNED = re.compile(r"(?s)(.*?)\s*\((-?\d{1,3}\.\d+), (-?\d{1,3}\.\d+)\)")
_AROUND_A_TOWN = {"downtown", "island", "area"}
_ZIP_CODE = re.compile(r"(?<![\w.])(\d{5})(?:-\d{4})?(?:,? USA?)?$")


@dataclass(frozen=True)
class Place:
    name: str
    position: Position
    is_rough: bool = False  # The middle of a town or a street, which may be miles out.
    words: str = ""  # What was typed before the part that was understood.
    is_on_map: bool = False

    @property
    def label(self) -> str:
        """Nothing that was typed is lost. A town's bare name is plainly rough, and is left so."""
        said = f"{self.words} {self.name}".lstrip()
        return f"{said} {ROUGH}" if self.words or (self.is_rough and self.is_on_map) else said

    def as_said(self) -> "Place":
        """Named as an incident keeps it."""
        return Place(self.label, self.position)

    @property
    def spelled_out(self) -> str:
        """Text that means this place and no other."""
        if not self.is_on_map:
            return f"{self.words} {self.name}".lstrip()
        return f"{self.label} ({self.position.latitude:.5f}, {self.position.longitude:.5f})"


class Fit(IntEnum):
    """How well a place answers to the text, the best first."""

    OWN_NAME = 0
    TOWN = 1
    WHOLE_WORDS = 2
    ON_THE_MAP = 3
    BEGINNING = 4
    NEARLY = 5  # On the map, but for a slip.
    PARTLY = 6  # Offered, and never assumed.


class Reach(IntEnum):
    """How likely the region is to mean a place that far away."""

    LIKELY = 0
    POSSIBLE = 1
    UNLIKELY = 2


class Found(NamedTuple):
    """A street, a junction or a building."""

    name: str
    position: Position
    fit: Fit
    doubt: float
    is_rough: bool


class Match(NamedTuple):
    reach: Reach
    fit: Fit
    miles: float
    place: Place
    doubt: float = 0
    is_explicit: bool = False  # Whoever gives a state, a ZIP code or coordinates means it.


# Each finds text near a position. An app that knows of streets adds one when it starts.
gazetteers: list[Callable[[str, Position, Region], list[Found]]] = []


def find_places(text: str, region: Region) -> list[Place]:
    """What the text may mean, the best first."""
    return [match.place for match in _Search(Territory(region)).matches(text)]


def find_place(text: str, region: Region) -> Place:
    """What the text means, where that is beyond reasonable doubt."""
    return _best(text, Territory(region)).place


def find_scene(text: str, region: Region) -> Place:
    """The same, but a place outside the region must be spelled out, with its state or ZIP code."""
    territory = Territory(region)
    best = _best(text, territory)
    # In Seattle, "Aurora" does not mean the town in Oregon.
    if not (best.is_explicit or territory.holds(best.place.position)):
        raise Refusal(
            f'{text!r:.80} is not a place in {region}. Did you mean "{best.place.spelled_out}"?',
            field="place",
        )
    return best.place


def _best(text: str, territory: Territory) -> Match:
    matches = _Search(territory).matches(text)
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
    if len(choices) > 1 or is_a_stretch or best.fit is Fit.PARTLY:
        names = listing((f'"{each.place.spelled_out}"' for each in choices), "or")
        raise Refusal(f"{text!r:.80} is not clear. Did you mean {names}?", field="place")
    return best


def spot_name(spot: Position, *remarks: str) -> str:
    """Receivers know towns, not degrees, so the nearest town comes first."""
    exactly = ", ".join([f"{spot.latitude:.5f}", f"{spot.longitude:.5f}", *remarks])
    area = area_at(spot)
    return f"{area.town}, {area.state} area ({exactly})" if area else exactly


def _rivals(other: Match, best: Match) -> bool:
    apart = SAME_CORNER_MILES if best.place.is_on_map else SAME_SPOT_MILES
    return (
        (other.reach, other.fit) == (best.reach, best.fit)
        and other.doubt - best.doubt < RIVAL_DOUBT
        and other.miles < max(RIVAL_MILES, 2 * best.miles)
        and other.place.position.miles_to(best.place.position) > apart
    )


class _Search:
    def __init__(self, territory: Territory) -> None:
        self.territory, self.region, self.center = territory, territory.region, territory.center

    def matches(self, text: str) -> list[Match]:
        text = text[: limits.TEXT_LENGTH].replace("\0", "").strip()
        if pinned := _PINNED.fullmatch(text):
            pin = Position(float(pinned[2]), float(pinned[3]))
            return list(self._coordinates(pin, called=pinned[1][:LONGEST_NAME]))
        if pair := read_pair(text):
            return list(self._coordinates(pair))
        if "://" in text:
            searched = re.search(r"(?:[?&](?:q|query|address)=|/place/)([^&/#]+)", text)
            text = unquote_plus(searched[1]) if searched else ""
        # Where the whole of "the old mill near DuPont" is not known, its end may be.
        starts = [0, *(cut.end() for cut in re.finditer(r"(?i),|\s(?:near|in|at)\s", text))]
        found: list[Match] = []
        for start in starts[:MOST_OFFERED]:
            before, rest = text[:start].strip(), text[start:].strip()
            words = name_words(rest)
            if start and " ".join(words) in STATE_CODES:
                break
            here = [*self._own_places(words), *self._towns(words), *self._on_the_map(rest)]
            if not start and all(match.fit is Fit.PARTLY for match in here):
                here += self._towns([word for word in words if word not in _AROUND_A_TOWN])
            if start:  # "The mill, Seattle" means the town, and no hospital that is named for it.
                is_town = any(match.fit is Fit.TOWN for match in here)
                here = [match for match in here if match.fit <= Fit.TOWN or not is_town]
            found += [_after(before, match) for match in here]
            if all(match.fit is Fit.PARTLY for match in here):
                found += self._zip_code(text)
            if any(match.fit is not Fit.PARTLY for match in found):
                break
        found.sort(key=lambda m: (m.reach, m.fit, m.doubt, m.miles, m.place.name))
        distinct: dict[tuple[str, Position], Match] = {}
        for match in found:
            distinct.setdefault((match.place.name, match.place.position), match)
        return list(distinct.values())[:MOST_OFFERED]

    def _match(
        self, place: Place, fit: Fit, *, doubt: float = 0, is_explicit: bool = False
    ) -> Match:
        miles = self.center.miles_to(place.position) if self.center else 0
        reach = Reach(0 if is_explicit else bisect_left([NEAR_MILES, STRAY_MILES], miles))
        return Match(reach, fit, miles, place, doubt, is_explicit)

    def _coordinates(self, typed: Position, *, called: str = "") -> Iterator[Match]:
        center = self.center
        if center and not (is_on_earth(typed) and center.miles_to(typed) < STRAY_MILES):
            for meant, how in corrections(typed).items():
                if center.miles_to(meant) < STRAY_MILES:
                    place = Place(spot_name(meant, how), meant)
                    yield self._match(place, Fit.OWN_NAME, is_explicit=True)
        if is_on_earth(typed):
            name = called.removesuffix(ROUGH).strip() or spot_name(typed)
            place = Place(name, typed, is_rough=called.endswith(ROUGH), is_on_map=bool(called))
            yield self._match(place, Fit.TOWN, is_explicit=True)

    def _zip_code(self, text: str) -> Iterator[Match]:
        code = _ZIP_CODE.search(text)
        if code and (area := zip_area(code[1])):
            before = text[: code.start()].strip()
            town = re.search(rf"(?i)\b{re.escape(area.town)}\b[^,]*(?:,[^,]*)?,?$", before)
            place = Place(f"{area.town}, {area.state} {code[1]}", area.position, is_rough=True)
            match = self._match(place, Fit.TOWN, is_explicit=True)
            yield _after(before[: town.start()].strip() if town else before, match)

    def _own_places(self, words: list[str]) -> Iterator[Match]:
        """The region's landmarks, and the hospitals in and around it."""
        if not words:
            return
        fields = ("name", "latitude", "longitude")
        sources = [self.region.landmarks.all(), self.region.hospitals.all()]
        if self.center:
            sources.append(Hospital.objects.around(self.center, miles=2 * NEAR_MILES))
        is_street = len(words) > 1 and words[-1] == "st"  # "Joseph St" is not St. Joseph.
        for name, *at in {row for source in sources for row in source.values_list(*fields)}:
            fit = _fit(words, name_words(name))
            if fit is not None and not (is_street and fit is Fit.BEGINNING):
                match = self._match(Place(name, Position(*at)), fit)
                yield match._replace(is_explicit=fit is Fit.OWN_NAME)

    def _towns(self, words: list[str]) -> Iterator[Match]:
        # The last words may be a state, or part of the name, as in Port Washington.
        for cut in range(max(1, len(words) - 3), len(words) + 1):
            key, rest = "".join(words[:cut]), " ".join(words[cut:])
            states = {code for name, code in STATE_CODES.items() if name.startswith(rest)}
            if rest in STATE_CODES:
                states = {STATE_CODES[rest]}
            for town in towns_beginning(key) if len(key) > 1 else ():
                if not rest or (town.key == key and town.state in states):
                    place = Place(f"{town.name}, {town.state}", town.position, is_rough=True)
                    fit = Fit.TOWN if town.key == key else Fit.BEGINNING
                    yield self._match(place, fit, is_explicit=rest in STATE_CODES)

    def _on_the_map(self, text: str) -> Iterator[Match]:
        """The region's own streets come first, unless a town is named after the street."""
        for found in self._look_up(text, self.center) if self.center else ():
            match = self._match(_on_map(found), found.fit, doubt=found.doubt)
            is_ours = self.territory.holds(found.position)
            yield match._replace(
                reach=Reach.LIKELY if is_ours else max(match.reach, Reach.POSSIBLE)
            )
        for street, town in self._streets_in_towns(text):
            places = [
                (found, _on_map(found))
                for found in self._look_up(street, town.position)
                if found.position.miles_to(town.position) < TOWN_MILES
            ]
            name = town.name.partition(",")[0]
            in_town = [each for each in places if f", {name}," in each[1].name]
            is_sure = in_town and in_town[0][0].doubt - places[0][0].doubt < RIVAL_DOUBT
            for found, place in in_town if is_sure else places:
                # A little more doubt: "I-5 at Tacoma" is first of all a junction with Tacoma St.
                doubt = found.doubt + RIVAL_DOUBT
                yield self._match(place, found.fit, doubt=doubt, is_explicit=True)

    def _streets_in_towns(self, text: str) -> Iterator[tuple[str, Place]]:
        """The text less the town or ZIP code that it may end with, and where that is."""
        if code := next(self._zip_code(text), None):
            text = _ZIP_CODE.sub("", text).strip(" ,")
            yield text, code.place
        for gap in list(re.finditer(r"[\s,]+", text))[-4:]:
            street = re.sub(r"(?i)\s(?:near|in|at)$", "", text[: gap.start()])
            named = self._towns(name_words(text[gap.end() :]))
            likely = [each for each in named if each[:2] == (Reach.LIKELY, Fit.TOWN)]
            if likely and not re.search(r"(?i)(?:[&/@]|\band)$", street):
                yield street, min(likely, key=lambda each: each.miles).place

    def _look_up(self, text: str, near: Position) -> list[Found]:
        return [found for find in gazetteers if text for found in find(text, near, self.region)]


def _after(words: str, match: Match) -> Match:
    if not words:
        return match
    return match._replace(place=replace(match.place, words=words[:80], is_rough=True))


def _on_map(found: Found) -> Place:
    area = area_at(found.position)
    name = found.name[:LONGEST_NAME] + (f", {area.town}, {area.state}" if area else "")
    return Place(name, found.position, is_rough=found.is_rough, is_on_map=True)


def _fit(typed: list[str], name: list[str]) -> Fit | None:
    if "".join(typed) == "".join(name):
        return Fit.OWN_NAME
    if set(typed) <= set(name):
        return Fit.WHOLE_WORDS
    if "".join(name).startswith("".join(typed)):
        return Fit.BEGINNING
    begins_words = all(any(word.startswith(part) for word in name) for part in typed)
    return Fit.BEGINNING if begins_words else None
