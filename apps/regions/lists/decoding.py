"""The text of a list, in whatever encoding a spreadsheet saved it."""

import codecs
import re

from charset_normalizer import from_bytes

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
    sample = "\n".join(cells[:CELLS_SAMPLED]).encode(errors="surrogateescape")
    chaos = {
        page: match.chaos
        for page in CODE_PAGES
        for match in from_bytes(sample, cp_isolation=[page], threshold=1)
    }
    page = min(chaos, key=chaos.__getitem__, default=CODE_PAGES[0])
    letters = {0xDC00 + byte: bytes([byte]).decode(page, "replace") for byte in range(128, 256)}
    note = (
        f"The file is not UTF-8, and was read as {page}. "
        f"If {cells[0].translate(letters)!r:.80} looks wrong, save the file as CSV UTF-8."
    )
    return text.translate(letters), [note]
