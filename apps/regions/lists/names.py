"""Names, reduced to what stays the same however they are typed."""

import re
import unicodedata

ABBREVIATIONS = {"st": "saint", "ft": "fort", "mt": "mount"}


def name_words(text: str) -> list[str]:
    plain = re.sub(r"['\u2019\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())
    words = re.findall(r"[^\W_]+", plain)
    # A last "st" may be the start of Steilacoom, and a last "mt" is Montana.
    return [ABBREVIATIONS.get(word, word) for word in words[:-1]] + words[-1:]


def name_key(text: str) -> str:
    return "".join(name_words(text))
