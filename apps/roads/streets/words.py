"""Names of streets, reduced to what stays the same however a dispatcher says them."""

import re
import unicodedata

from apps.regions.lists.postal import STATE_NAMES


def _spellings(table: str) -> dict[str, str]:
    """Each entry is the short form, then the others."""
    entries = [entry.split() for entry in table.split(",")]
    return {spelling: entry[0] for entry in entries for spelling in entry}


_DIRECTIONS = _spellings("""
    n north, s south, e east, w west, ne northeast, nw northwest, se southeast, sw southwest
""")
# "St" is both Street and Saint, and "Dr" both Drive and Doctor. Neither need be told apart.
_KINDS = _spellings("""
    st street str saint, ave avenue av, blvd boulevard, rd road, dr drive doctor, ln lane, ct court,
    pl place, way wy, ter terrace, cir circle, pkwy parkway pky, trl trail, aly alley, loop,
    hwy highway route rte rt sr, fwy freeway, expy expressway, tpke turnpike, i interstate
""")
_OTHERS = _spellings("""
    mt mount, ft fort, pt point, jr junior, bridge brg br, center ctr centre, square sq, school sch,
    elementary elem, university univ, international intl, station stn, heights hts, theater theatre,
    hospital hosp, medical med, building bldg, apartments apts, island isl, mountain mtn
""")
_COUNTS = """
    first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth
    fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth
"""
_ORDINALS = {word: str(number) for number, word in enumerate(_COUNTS.split(), start=1)}
SPELLINGS = _DIRECTIONS | _KINDS | _OTHERS | _ORDINALS

DIRECTIONS, KINDS = frozenset(_DIRECTIONS.values()), frozenset(_KINDS.values())
MINOR = DIRECTIONS | KINDS | {"jr"}  # People leave these out.
_FILLERS = {"the", "of", "and", "at"}

_STATES = "|".join(code.casefold() for code in STATE_NAMES.keys() - {"NE", "CT"})
_REWRITES = [
    (re.compile(pattern), rewritten)
    for pattern, rewritten in [
        (r"['.\u2019\u02bb\u0300-\u036f]", ""),
        (r"\b(?:(?:north|south|east|west) ?bound|[nsew]/?b)\b", " "),
        (r"\b(north|south)[ -](east|west)\b", r"\1\2"),
        (r"\b(mac|mc) ", r"\1"),
        (r"\bmlk\b", "martin luther king"),
        (r"\bhs\b", "high school"),
        (r"\bi-?(?=\d)", "i "),
        (
            rf"\b(?:(?:us|state|county) (?:route|highway|hwy|road)|us|sr|sh|cr|hwy|{_STATES})"
            r"[ -]?(?=\d+[a-z]?\b)",
            "hwy ",
        ),
        (r"(?<=\d)(?:st|nd|rd|th)\b", ""),
    ]
]


def words_of(name: str) -> list[str]:
    text = unicodedata.normalize("NFKD", name).casefold()
    for pattern, rewritten in _REWRITES:
        text = pattern.sub(rewritten, text)
    words = re.findall(r"[^\W_]+", text)
    return [SPELLINGS.get(word, word) for word in words if word not in _FILLERS]


def ordinals_in(text: str) -> list[str]:
    """The numbers that it says as a street's: 5 for "5th" or "fifth"."""
    spelled = [_ORDINALS[word] for word in re.findall(r"\w+", text.casefold()) if word in _ORDINALS]
    return spelled + re.findall(r"(?i)(\d+)(?:st|nd|rd|th)\b", text)


def slips_of(word: str) -> set[str]:
    """The word, and the word less each letter. Two that are one slip apart share one of these."""
    if len(word) < 4 or not word.isalpha():
        return {word}
    return {word, *(word[:cut] + word[cut + 1 :] for cut in range(len(word)))}


def shortened(name: str) -> str:
    """As on a street sign: "SW Morrison St"."""
    words = name.split()
    if len(words) > 2:
        words = [_DIRECTIONS.get(word.casefold(), "").upper() or word for word in words]
    if (kind := _KINDS.get(words[-1].casefold())) and words[-1] != "Route":
        words[-1] = kind.title()
    return " ".join(words)
