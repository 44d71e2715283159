"""The values in single cells. A reader raises ValueError, saying what it expected."""

import re
import unicodedata
from typing import NamedTuple

from apps.core import limits
from apps.regions.lists.coordinates import read_degrees

UNKNOWN = {"", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "?", "-999", "#n/a", "n/a", "na", "nan"}
UNKNOWN |= {"null", "<null>", "\\n", "unknown", "not available", "not applicable"}
UNKNOWN |= {"#ref!", "#value!", "#name?", "#div/0!"}
YES = {"yes", "y", "true", "t", "1", "1.0", "x", "on", "\N{CHECK MARK}", "\N{HEAVY CHECK MARK}"}
NO = {"no", "n", "false", "f", "0", "0.0", "off", "none"}
NO_LEVEL = NO | {"not designated", "undesignated", "non-designated", "no designation", "non-trauma"}
LEVELS = {
    spelling: level
    for level, spellings in enumerate(["i one", "ii two", "iii three", "iv four", "v five"], 1)
    for spelling in (str(level), *spellings.split())
}
LAST_LINE = re.compile(r"(?P<before>.*?),? (?P<state>[A-Z]{2}),? (?P<zip>\d{5}(?:-\d{4})?)")
_BESIDE_A_LEVEL = re.compile(
    r"level|lvl|l|trauma|center|centre|ctr|facility|adult|pa?ed\w*|acs|verified|designated"
    r"|comprehensive|major|advanced|basic"
)
_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\ufeff\ud800-\udfff]")
_FULL_WIDTH = {0xFEE0 + code: code for code in range(0x21, 0x7F)}


class Trauma(NamedTuple):
    adult_level: int | None = None
    child_level: int | None = None
    treats_children: bool = False
    is_denied: bool = False


def tidy(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).translate(_FULL_WIDTH)
    return " ".join(text.split())


def read_flag(text: str) -> bool:
    if text.casefold() not in YES | NO:
        raise ValueError("yes or no")
    return text.casefold() in YES


def read_service(text: str) -> bool:
    """Yes or no, where a designation such as "Level II" is a yes."""
    if re.fullmatch(r"(?i)(level )?(i{1,3}|iv|v|[1-5])( ped\w*)?", text):
        return True
    return text.casefold() not in NO_LEVEL and read_flag(text)


def read_emergency(text: str) -> bool:
    """Yes or no, where a grade of service such as "Emergency - Basic" is a yes."""
    if re.search(r"(?i)\b(no|non|none|not|without|closed)\b", text):
        return False
    grades = r"emergency|basic|comprehensive|stand.?by|full|free.?standing|24|open|yes|e[dr]\b"
    return bool(re.match(grades, text.casefold())) or read_service(text)


def read_open(text: str) -> bool:
    shut = r"closed|inactive|not? (open|active)|revoked|suspen[ds]|terminated|under construction"
    if re.search(rf"(?i)\b({shut})", text):
        return False
    if re.match(r"(?i)(open|active|operating|operational|licensed)\b", text):
        return True
    if text.casefold() not in YES | NO:
        raise ValueError("open or closed")
    return read_flag(text)


def read_count(text: str) -> int:
    # "1.000" is left unread: it is one in some countries and a thousand in others.
    count = re.fullmatch(r"\+?(\d{1,9})(?:[.,]00?)?", re.sub(r"(?<=\d)[, ](?=\d{3}$)", "", text))
    if not count or int(count[1]) > limits.TALLY:
        raise ValueError(f"a whole number from 0 to {limits.TALLY}")
    return int(count[1])


def read_angle(text: str, hemispheres: str) -> float:
    text = text.replace(",", ".").replace("\N{MINUS SIGN}", "-")
    if re.fullmatch(r"[-+]?\d{0,12}\.?\d{1,30}(?:[eE][-+]?\d\d?)?", text):
        return float(text)
    if (degrees := read_degrees(text, hemispheres)) is None:
        raise ValueError("a number of degrees")
    return degrees


def read_trauma(text: str) -> Trauma:
    """A level, or a list of them such as "Level II, Level III Pediatric, Level I Rehab"."""
    text = re.sub(r"(?<=\d)[.,]0+$", "", text.casefold())
    if text in NO_LEVEL:
        return Trauma(is_denied=True)
    adult, child, treats_children = [], [], False
    for part in re.split(r"[,;/&+]|\band\b", text):
        words = re.findall(r"[a-z]+|\d+", part)
        if any(word.startswith("rehab") for word in words):
            continue
        levels = [LEVELS[word] for word in words if word in LEVELS]
        is_for_children = any(word.startswith(("ped", "paed")) for word in words)
        if len(levels) > 1 or not all(w in LEVELS or _BESIDE_A_LEVEL.fullmatch(w) for w in words):
            raise ValueError("a trauma level from I to V")
        treats_children |= is_for_children
        child += levels if is_for_children else []
        adult += levels if "adult" in words or not is_for_children else []
    if len(set(adult)) > 1 or not (adult or treats_children or "rehab" in text):
        raise ValueError("a trauma level from I to V")
    return Trauma(min(adult, default=None), min(child, default=None), treats_children)
