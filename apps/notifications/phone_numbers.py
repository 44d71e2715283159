"""Phone numbers, as people type them and as carriers want them."""

import re

from apps.core.refusals import Refusal

LOOKS_LIKE_ONE = re.compile(r"\+?[0-9\s().\-\u2010-\u2015]+")
NORTH_AMERICAN = re.compile(r"1([2-9][0-9]{2})([2-9][0-9]{2})([0-9]{4})")


def typed(text: str, *, field: str | None = None) -> str:
    """As +12535550142. With no plus sign, a number is North American."""
    text = text.strip()
    if not LOOKS_LIKE_ONE.fullmatch(text):
        raise Refusal(
            "Give one number that can be dialed directly, with no extension, such as 253-555-0142.",
            field=field,
        )
    digits = digits_of(text)
    if not text.startswith("+"):
        digits = f"1{digits.removeprefix('1')}"
    if not is_whole(digits):
        raise Refusal(
            f"{text} is not a whole number. Give the area code and seven digits.", field=field
        )
    return f"+{digits}"


def digits_of(text: str) -> str:
    return re.sub(r"[^0-9]", "", text)


def is_whole(digits: str) -> bool:
    """With its country code. Ten digits lack one: a carrier would take 253 for Djibouti's."""
    if digits.startswith("1"):
        return bool(NORTH_AMERICAN.fullmatch(digits))
    return 11 <= len(digits) <= 15 and not digits.startswith("0")


def shown(number: str) -> str:
    digits = digits_of(number)
    parts = NORTH_AMERICAN.fullmatch(digits)
    return "-".join(parts.groups()) if parts else f"+{digits}"
