"""Finds intersections, addresses, exits, bridges and buildings, as a dispatcher says them."""

import json
import re
import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import cos, radians
from typing import Any, NamedTuple

from apps.core.geography import Position
from apps.regions.lists.coordinates import middle_of
from apps.regions.places import Fit, Found
from apps.roads.streets.store import Kind
from apps.roads.streets.words import (
    DIRECTIONS,
    KINDS,
    MINOR,
    ordinals_in,
    shortened,
    slips_of,
    words_of,
)

MOST_WORDS = 12
MOST_NAMES = 150
MOST_ROWS = 400
MOST_FOUND = 12
SAME_BLOCKS = 150  # House numbers this close are a short walk apart.
SAME_SPOT_MILES = {Kind.BRIDGE: 2, Kind.BUILDING: 0.25, Kind.DISTRICT: 2, Kind.STREET: 10}
SAME_JUNCTION_MILES, SAME_EXIT_MILES = 0.15, 1.5

# What each difference between the typed words and a name adds to the doubt.
UNSAID_MINOR, UNSAID, EXTRA_MINOR, TYPO, WRONG_KIND, WRONG_DIRECTION = 0.05, 2, 1, 1, 1.5, 3
UNFINISHED = 3

_BETWEEN = re.compile(r"(?i)\s*[&/@+]\s*|\s(?:and|at|x|by|over|under)\s")
_EXIT = re.compile(r"(?i)\bexit\s*(?:#|no\.?|number)?\s*(\d{1,4})(?:[ -]?([a-z])\b)?")
_HOUSE = re.compile(r"(?i)(\d{1,7})(?:-?[a-z]| 1/2)?(?: block(?: of)?| blk)?\s+(.+)")
_ASIDE = re.compile(r"(?i)^(?:the )?(?:corner|intersection) of |(?:\b(?:apt|unit|suite|ste)\b|#).*")


class Name(NamedTuple):
    label: str
    doubt: float


class Hit(NamedTuple):
    doubt: float
    label: str
    position: Position
    spread: float  # Hits of one label within this many miles are one place.
    is_rough: bool = False


@dataclass(frozen=True)
class Search:
    streets: sqlite3.Connection
    near: Position

    def find(self, text: str) -> list[Found]:
        text = re.sub(r"(?i)\b[nsew]/b\b", "", text)
        if exit_ := _EXIT.search(text):
            number = exit_[1] + (exit_[2] or "").upper()
            return self._best(self._exits(number, _EXIT.sub(" ", text)))
        text = _ASIDE.sub("", text).strip()
        hits = list(self._spots(text))
        if KINDS.isdisjoint(words_of(text)):  # "Aurora" alone may not mean the avenue.
            hits = [
                _doubted(hit, UNSAID) if _is_street(hit) and hit.doubt > UNSAID_MINOR else hit
                for hit in hits
            ]
        for cut in list(_BETWEEN.finditer(text))[:3]:
            hits += self._crossings(text[: cut.start()], text[cut.end() :])
        if house := _HOUSE.fullmatch(text):
            hits += self._houses(int(house[1]), house[2])
        return self._best(hits)

    def _spots(self, text: str) -> Iterator[Hit]:
        names = self._names(text)
        for name, kind, position in self._nearest("spot", "kind", "", _ids(names)):
            label, doubt = names[name]
            is_rough = kind in {Kind.STREET, Kind.DISTRICT}
            yield Hit(doubt + kind / 100, label, position, SAME_SPOT_MILES[kind], is_rough)

    def _crossings(self, first: str, second: str) -> Iterator[Hit]:
        ones, others = self._names(first), self._names(second)
        # The plus keeps SQLite from looking up every pair of names.
        also = "AND +other IN (SELECT value FROM json_each(?))"
        for one, other, at in self._nearest("crossing", "other", also, _ids(ones), _ids(others)):
            # That the two meet at all is good evidence that they are the ones meant.
            doubt = (ones[one].doubt + others[other].doubt) / 3
            label = f"{shortened(ones[one].label)} & {shortened(others[other].label)}"
            yield Hit(doubt, label, at, SAME_JUNCTION_MILES)

    def _houses(self, number: int, street: str) -> Iterator[Hit]:
        """House numbers are patchy, so a neighbor stands in, or else the street."""
        names = self._names(street)
        span = (number - SAME_BLOCKS, number + SAME_BLOCKS)
        rows = self._nearest("house", "number", "AND number BETWEEN ? AND ?", _ids(names), *span)
        taken: list[tuple[int, Position]] = []
        for name, its_number, at in sorted(rows, key=lambda row: abs(row[1] - number)):
            if not any(name == other and at.miles_to(there) < 1 for other, there in taken):
                taken.append((name, at))
                label, doubt = f"{number} {names[name].label}", names[name].doubt
                if its_number != number:
                    label, doubt = f"{label} (near {its_number})", doubt + EXTRA_MINOR
                yield Hit(doubt, label, at, SAME_JUNCTION_MILES)
        numbered = {names[name].label for name, _ in taken}
        for hit in self._spots(street):
            if _is_street(hit) and hit.label not in numbered:
                yield _doubted(hit, WRONG_KIND)._replace(label=f"{number} {hit.label}")

    def _exits(self, number: str, road: str) -> Iterator[Hit]:
        names = self._names(re.sub(r"(?i)\b(?:on|off|near|from|ramp)\b", " ", road))
        if words_of(road) and not names:
            return
        rows = self.streets.execute(
            "SELECT name, label, number, latitude, longitude FROM exit JOIN name ON id = name "
            "WHERE number = :number OR number GLOB :number || '[A-Z]*'",
            {"number": number},
        )
        for name, label, its_number, *at in rows:
            if name in names or (not names and re.search(r"\d", label)):
                doubt = (names[name].doubt if names else 0) + (its_number != number)
                yield Hit(doubt, f"{label} exit {its_number}", Position(*at), SAME_EXIT_MILES)

    def _nearest(
        self, table: str, column: str, also: str, *values: object
    ) -> list[tuple[int, Any, Position]]:
        """The rows of the likeliest names, and of those the nearest."""
        north, east = self.near.latitude, self.near.longitude
        rows = self.streets.execute(
            f"""
            SELECT name, {column}, latitude, longitude FROM (
                SELECT *, row_number() OVER (PARTITION BY name, {column} ORDER BY far) AS turn
                FROM (
                    SELECT key, {table}.*, abs(latitude - ?) + abs(longitude - ?) * ? AS far
                    FROM json_each(?) CROSS JOIN {table} ON name = value {also}
                )
            ) WHERE turn <= 40 ORDER BY key, far LIMIT {MOST_ROWS * 5}
            """,
            (north, east, cos(radians(north)), *values),
        )
        return [(name, value, Position(*at)) for name, value, *at in rows]

    def _names(self, text: str) -> dict[int, Name]:
        """The names that the text may mean, the likeliest first."""
        typed = [self._readings(word) for word in words_of(text)[:MOST_WORDS]]
        needed = [each for each in typed if not _is_minor(each)] or typed
        if not needed:
            return {}
        counted = ordinals_in(text)  # "5th" is never I-5.
        last = next(iter(typed[-1]))
        begun = last if len(last) > 2 and last.isalpha() else None
        terms = [
            [f'"{word}"' for word in each]
            + ([f'"{begun}"*'] if begun and each is typed[-1] else [])
            for each in needed
        ]
        rows = self.streets.execute(
            "SELECT id, label, name.words FROM name_search JOIN name ON id = name_search.rowid "
            "WHERE name_search MATCH ? ORDER BY length(name.words) LIMIT ?",
            [" AND ".join(f"({' OR '.join(each)})" for each in terms), MOST_ROWS * 3],
        )
        names = [
            (id_, Name(label, _doubt(typed, words.split())))
            for id_, label, words in rows
            if not any(f" {kind} {n} " in f" {words} " for n in counted for kind in ("i", "hwy"))
        ]
        return dict(sorted(names, key=lambda each: each[1].doubt)[:MOST_NAMES])

    def _readings(self, word: str) -> dict[str, float]:
        """The word itself, then each that it may be a slip for, with the doubt of that."""
        rows = self.streets.execute(
            "SELECT DISTINCT word FROM slip WHERE slip IN (SELECT value FROM json_each(?))",
            [json.dumps(list(slips_of(word)))],
        )
        near = {each for (each,) in rows}
        if word in MINOR or word.isdigit():
            return {word: 0}
        # "Line" is a word, so it is not taken for "Lane". "Stret" is none.
        return {word: 0} | dict.fromkeys(near - {word} - (MINOR if word in near else set()), TYPO)

    def _best(self, hits: Iterable[Hit]) -> list[Found]:
        """One bridge is many ways, and one exit a node for each direction. Make each one place."""
        places: list[list[Hit]] = []
        for hit in sorted(hits, key=lambda hit: (hit.doubt, self.near.miles_to(hit.position))):
            same = next((place for place in places if _is_part_of(hit, place[0])), None)
            if same and hit.label == same[0].label and hit.doubt == same[0].doubt:
                same.append(hit)
            elif not same and len(places) < MOST_FOUND:
                places.append([hit])
        return [_found(place) for place in places]


def _ids(names: dict[int, Name]) -> str:
    return json.dumps(list(names))


def _is_street(hit: Hit) -> bool:
    return hit.spread == SAME_SPOT_MILES[Kind.STREET]


def _doubted(hit: Hit, more: float) -> Hit:
    return hit._replace(doubt=hit.doubt + more)


def _is_minor(readings: dict[str, float]) -> bool:
    return not MINOR.isdisjoint(readings)


def _doubt(typed: list[dict[str, float]], name: list[str]) -> float:
    unsaid, strays, doubt = list(name), [], 0.0
    for readings in typed:
        if word := next((word for word in readings if word in unsaid), None):
            unsaid.remove(word)
            doubt += readings[word]
        else:
            strays.append(readings)
    for readings in strays:
        start = next(iter(readings))
        if not DIRECTIONS.isdisjoint(readings) and not DIRECTIONS.isdisjoint(unsaid):
            doubt += WRONG_DIRECTION
        elif not KINDS.isdisjoint(readings) and not KINDS.isdisjoint(unsaid):
            doubt += WRONG_KIND
        elif _is_minor(readings):
            doubt += EXTRA_MINOR if unsaid or len(name) > 1 else UNSAID
        else:
            unsaid = [word for word in unsaid if not word.startswith(start)]
            doubt += UNFINISHED
    return doubt + sum(UNSAID_MINOR if word in MINOR else UNSAID for word in unsaid)


def _is_part_of(hit: Hit, first: Hit) -> bool:
    miles = hit.position.miles_to(first.position)
    if hit.label == first.label:
        return miles < first.spread
    return miles < 0.01 and hit.spread == first.spread  # One place, by another of its names.


def _found(hits: list[Hit]) -> Found:
    doubt, label, _, _, is_rough = hits[0]
    middle = middle_of([hit.position for hit in hits])
    position = min((hit.position for hit in hits), key=middle.miles_to)
    fit = Fit.ON_THE_MAP if doubt < 0.3 else Fit.NEARLY if doubt < UNSAID else Fit.PARTLY
    return Found(label, position, fit, doubt, is_rough)
