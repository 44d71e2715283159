"""How like a stored name or tag is to one that was given over the phone."""

import re
import unicodedata
from difflib import get_close_matches
from enum import IntEnum

# Letters that Unicode does not take apart, and the apostrophes that it counts as letters.
PLAIN = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ħ": "h", "þ": "th", "æ": "ae", "œ": "oe"}
    | {"\N{LATIN SMALL LETTER DOTLESS I}": "i"}
    | dict.fromkeys(range(0x2B9, 0x2C0), " ")
)
SOUNDS = {"ph": "f", "v": "f", "c": "k", "q": "k", "z": "s"}
CLOSE_ENOUGH = 0.75
LONGEST_RUN = 4  # De la Cruz Reyes.


class Likeness(IntEnum):
    """Best first."""

    SAME = 0
    PART = 1
    NEAR = 2


def words_in(text: str) -> list[str]:
    """Without case, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(PLAIN)
    unmarked = "".join(each for each in letters if not unicodedata.category(each).startswith("M"))
    return re.findall(r"[^\W_]+", unmarked)


def bare(text: str) -> str:
    return "".join(words_in(text))


def of_tags(asked: str, stored: str) -> Likeness | None:
    wanted, tag = bare(asked), bare(stored)
    if not wanted or not tag.endswith(wanted):
        return None
    return Likeness.SAME if tag == wanted else Likeness.PART


def of_names(asked: str, stored: str) -> Likeness | None:
    """In any order, and wherever either was split: Darbo is D'Arbo, and Mar-Tell is Mar Tell."""
    wanted, words = words_in(asked), words_in(stored)
    if not wanted or not words:
        return None
    runs, whole = _runs(words), "".join(wanted)

    def is_part(word: str) -> bool:
        return any(word in each for each in words) or any(run.startswith(word) for run in runs)

    if whole in runs or runs.issuperset(wanted):
        return Likeness.SAME
    if all(map(is_part, wanted)):
        return Likeness.PART
    if _is_near(whole, runs) or all(is_part(each) or _is_near(each, runs) for each in wanted):
        return Likeness.NEAR
    # The family knows the whole name, of which a crew may have caught one word.
    given = _runs(wanted)
    caught = [word for word in words if len(word) > 1]
    return Likeness.NEAR if caught and all(_is_near(word, given) for word in caught) else None


def _runs(words: list[str]) -> set[str]:
    lengths = range(1, LONGEST_RUN + 1)
    return {"".join(words[first : first + n]) for first in range(len(words)) for n in lengths}


def _is_near(word: str, others: set[str]) -> bool:
    if get_close_matches(word, others, n=1, cutoff=CLOSE_ENOUGH):
        return True
    return len(sound := _sound(word)) > 3 and sound in map(_sound, others)


def _sound(word: str) -> str:
    """Its first letter and its consonants, each once: Mohamed is Muhammad."""
    for spelling, sound in SOUNDS.items():
        word = word.replace(spelling, sound)
    return re.sub(r"(.)\1+", r"\1", word[:1] + re.sub("[aeiouy]", "", word[1:]))
