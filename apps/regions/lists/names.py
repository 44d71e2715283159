"""Names, reduced to what stays the same however they are typed."""

import re
import unicodedata

ABBREVIATIONS = {"st": "saint", "ft": "fort", "mt": "mount"}
_MARK = re.compile(r"['\u2019\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+")


def name_words(text: str) -> list[str]:
    words = _WORD.findall(_MARK.sub("", unicodedata.normalize("NFKD", text).casefold()))
    # A last "st" may be the start of Steilacoom, and a last "mt" is Montana.
    return [ABBREVIATIONS.get(word, word) for word in words[:-1]] + words[-1:]


def name_key(text: str) -> str:
    return "".join(name_words(text))
