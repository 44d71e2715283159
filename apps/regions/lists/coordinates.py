"""Coordinates as people write and paste them."""

import re
from collections.abc import Sequence
from statistics import median
from urllib.parse import unquote_plus

from apps.core.geography import Position

_SIGNS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\N{MASCULINE ORDINAL INDICATOR}", "--°")
_NUMBER = r"[-+]?\d{1,9}(?:\.\d+)?"
_MARKS = r"[\s°'\":\u2019\u201d\u2032\u2033]"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW])?\s*(?P<degrees>{_NUMBER})"
    rf"(?:{_MARKS}+(?P<minutes>[0-5]?\d(?:\.\d+)?)(?:{_MARKS}+(?P<seconds>[0-5]?\d(?:\.\d+)?))?)?"
    rf"{_MARKS}*(?P<after>[NSEW])?"
)
_PAIR = rf"({_NUMBER})\s*,\s*({_NUMBER})"
# A link may hold both a pin and the middle of the view. The pin comes first.
_IN_LINKS = [
    rf"!3d({_NUMBER})!4d({_NUMBER})",
    rf"mlat=({_NUMBER})&mlon=({_NUMBER})",
    rf"[?&](?:q|query|coordinate|destination|daddr)=(?:loc:)?\s*{_PAIR}",
    rf"/(?:place|search)/{_PAIR}",
    rf"(?:[?&](?:ll|center)=|/@|geo:){_PAIR}",
    rf"map=[\d.]+/({_NUMBER})/({_NUMBER})",
]


def read_degrees(text: str, hemispheres: str) -> float | None:
    """One angle, decimal or with minutes and seconds. `hemispheres` is "NS" or "EW"."""
    angle = _ANGLE.fullmatch(text.translate(_SIGNS).upper().strip())
    if not angle or (angle["minutes"] and "." in angle["degrees"]):
        return None
    letter = (angle["before"] or "") + (angle["after"] or "")
    if letter not in {"", *hemispheres}:
        return None
    size = abs(float(angle["degrees"]))
    size += float(angle["minutes"] or 0) / 60 + float(angle["seconds"] or 0) / 3600
    return -size if letter == hemispheres[1] or angle["degrees"].startswith("-") else size


def read_pair(text: str) -> Position | None:
    """A latitude and a longitude, from a map link or as typed. They may not be on the earth."""
    if re.search(r"://|geo:|\bmaps?\b", text):
        pairs = (re.search(pattern, unquote_plus(text)) for pattern in _IN_LINKS)
        found = (Position(float(pair[1]), float(pair[2])) for pair in pairs if pair)
        return next((position for position in found if position != Position(0, 0)), None)
    text = re.sub(r"\b(?:LAT|LON|LNG)[A-Z]*[:=.]?|[()\[\]]", " ", text.upper()).strip()
    if "." not in text and len(re.findall(r"\d,\d", text)) == 2:
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    if not re.search(r"[.°NS]", text):
        return None  # Two whole numbers are more likely two highways.
    cuts = [cut.span() for cut in re.finditer(r"[\s,;/]+|(?<=[NSEW])|(?=[NSEW])", text)]
    halves = [(text[:start], text[end:]) for start, end in cuts]
    for first, second in sorted(halves, key=_lopsidedness):
        for north, east in ((first, second), (second, first)):
            latitude, longitude = read_degrees(north, "NS"), read_degrees(east, "EW")
            if latitude is not None and longitude is not None:
                return Position(latitude, longitude)
    return None


def is_on_earth(position: Position) -> bool:
    return abs(position.latitude) <= 90 and abs(position.longitude) <= 180


def middle_of(positions: Sequence[Position]) -> Position:
    """The median, which a few strays do not move."""
    return Position(
        median(each.latitude for each in positions), median(each.longitude for each in positions)
    )


def corrections(position: Position) -> dict[Position, str]:
    """What may have been meant, if a sign was forgotten or the two were swapped."""
    north, east = position.latitude, position.longitude
    meant = {
        Position(north, -east): "longitude's sign corrected",
        Position(-north, east): "latitude's sign corrected",
        Position(east, north): "latitude and longitude swapped back",
        Position(east, -north): "swapped back, and longitude's sign corrected",
    }
    return {each: how for each, how in meant.items() if is_on_earth(each)}


def _lopsidedness(halves: tuple[str, str]) -> int:
    first, second = (len(re.findall(_NUMBER, half)) for half in halves)
    return abs(first - second)
