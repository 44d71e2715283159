"""The text of a list, in whatever encoding a spreadsheet saved it."""

import codecs
import re

from apps.core.refusals import Refusal

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What Excel writes on Windows, on a Mac and for DOS, the likeliest first.
CODE_PAGES = ["cp1252", "mac_roman", "cp850"]
CELLS_SAMPLED = 200
STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
# Beside a word, these are punctuation. Any other sign there is a letter of another code page.
INSIDE_WORDS = "\u2019\xb4\u2013\u2014\xa0\xad"
BESIDE_WORDS = INSIDE_WORDS + "\u2018\u201c\u201d«»…®™©°·•¿¡§£€½"


def decode(content: bytes, encoding: str = "") -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    encoding = encoding or _wide_encoding(content)
    try:
        text, notes = (content.decode(encoding), []) if encoding else _decode_narrow(content)
    except LookupError:
        raise Refusal(f"{encoding!r} is not an encoding. One looks like cp1252.") from None
    except UnicodeError:
        raise Refusal(f"It is not {encoding} text. Save it as CSV UTF-8.") from None
    if "\0" in text:
        raise Refusal("It holds NUL characters, so it is damaged, or not CSV, Excel or GeoJSON.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), notes


def _wide_encoding(content: bytes) -> str:
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    zeros = [index % 2 for index, byte in enumerate(content[:16]) if byte == 0]
    if len(zeros) == 8 and len(set(zeros)) == 1:
        return "utf-16-le" if zeros[0] else "utf-16-be"
    return ""


def _decode_narrow(content: bytes) -> tuple[str, list[str]]:
    """UTF-8 wherever it is valid, because a file that was pasted together can be mixed."""
    text = content.decode(errors="surrogateescape")
    if not STRAY_BYTE.search(text):
        return text, []
    cells = [cell for cell in re.split(r'[,;|"\t\r\n]', text) if STRAY_BYTE.search(cell)]
    sample = "\n".join(cells[:CELLS_SAMPLED])
    page = min(CODE_PAGES, key=lambda each: _oddities(sample.translate(_letters(each))))
    letters = _letters(page)
    note = (
        f"The file is not UTF-8, and was read as {page}. "
        f"If {cells[0].translate(letters)!r:.80} looks wrong, save the file as CSV UTF-8."
    )
    return text.translate(letters), [note]


def _letters(page: str) -> dict[int, str]:
    return {0xDC00 + byte: bytes([byte]).decode(page, "replace") for byte in range(128, 256)}


def _oddities(text: str) -> int:
    """How many of its characters no writer would have put where they are."""
    return sum(map(_is_odd, f" {text}", text, f"{text[1:]} "))


def _is_odd(before: str, this: str, after: str) -> bool:
    if this.isascii():
        return False
    if this.isupper():
        return before.islower() or (before.isalpha() and after.islower())
    if this.islower():
        return after.isupper() or this == "ƒ"
    if before.islower() and after.islower() and this == "\N{EN DASH}":
        return True
    letters_beside = before.isalpha() + after.isalpha()
    usual = INSIDE_WORDS if letters_beside == 2 else BESIDE_WORDS
    return this == "\ufffd" or (letters_beside > 0 and this not in usual)
