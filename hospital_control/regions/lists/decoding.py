"""The text of a list, in whatever encoding a spreadsheet saved it."""

import codecs
import re

from charset_normalizer import from_bytes

from hospital_control.core.refusals import Refusal

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What Excel writes on Windows, on a Mac and for DOS, the likeliest first.
CODE_PAGES = ["cp1252", "mac_roman", "cp850"]
LINES_SAMPLED = 200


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
        raise Refusal("It is not a CSV, Excel or GeoJSON file.")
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
    """Line by line, because a file that was pasted together can be partly UTF-8."""
    lines = content.splitlines()
    foreign = {index: line for index, line in enumerate(lines) if not _is_utf8(line)}
    if not foreign:
        return content.decode(), []
    sample = b"\n".join(list(foreign.values())[:LINES_SAMPLED])
    chaos = {
        page: match.chaos
        for page in CODE_PAGES
        for match in from_bytes(sample, cp_isolation=[page], threshold=1)
    }
    page = min(chaos, key=chaos.__getitem__, default=CODE_PAGES[0])
    texts = [
        line.decode(page if index in foreign else "utf-8", "replace")
        for index, line in enumerate(lines)
    ]
    first = min(foreign)
    example = next(part for part in re.split(r'[,;|"\t]', texts[first]) if not part.isascii())
    note = (
        f"The file is not UTF-8, and was read as {page}. If {example!r:.80} in line {first + 1} "
        "looks wrong, save the file as CSV UTF-8."
    )
    return "\n".join(texts), [note]


def _is_utf8(line: bytes) -> bool:
    return line.isascii() or line.decode(errors="ignore").encode() == line
