"""Reads what a person typed as what the schema calls it, wherever it can mean only one thing."""

import re
from collections.abc import Iterable, Mapping
from enum import Enum
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

FLAGS = {"true": True, "yes": True, "on": True, "1": True}
FLAGS |= {"false": False, "no": False, "off": False, "0": False}
# Not "1,000" or "1.000", which are one in some countries and a thousand in others.
NUMBER = re.compile(r"[-+]?(\d{1,9}(\.(\d{0,2}|\d{4,9}))?|0?\.\d{1,9})")


def respelled(value: Any, expected: Any) -> Any:
    """Whatever is not understood stays as it was typed, for the schema to refuse by name."""
    origin, parts = get_origin(expected), get_args(expected)
    if origin in {Annotated, Union, UnionType}:
        return respelled(value, parts[0])
    if origin is Literal:
        return one_of(parts, value)
    if origin is tuple and isinstance(value, list):
        return [respelled(each, parts[0]) for each in value]
    if origin is dict and isinstance(value, dict):
        return {key: respelled(each, parts[1]) for key, each in value.items()}
    if origin or not isinstance(expected, type):
        return value
    if issubclass(expected, BaseModel) and isinstance(value, dict):
        return _table(value, {key: each.annotation for key, each in expected.model_fields.items()})
    if issubclass(expected, Enum):
        return one_of([each.value for each in expected], value)
    if expected is bool:
        return FLAGS.get(str(value).strip().casefold(), value)
    return _number(value, expected) if expected in {int, float} else value


def one_of(words: Iterable[str], typed: Any) -> Any:
    return next((word for word in words if _bare(word) == _bare(str(typed))), typed)


def _table(typed: dict[str, Any], keys: Mapping[str, Any]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for spelling, value in typed.items():
        key = one_of(keys, spelling)
        # Of a key that is given twice, neither value may silently win.
        if key != spelling and (key in typed or key in table):
            key = spelling
        table[key] = respelled(value, keys.get(key))
    return table


def _number(value: Any, expected: type) -> Any:
    is_quoted = isinstance(value, str) and NUMBER.fullmatch(value.strip())
    number = float(value) if is_quoted else value
    is_whole = isinstance(number, float) and number.is_integer()
    return int(number) if expected is int and is_whole else number


def _bare(word: str) -> str:
    return re.sub(r"[\s_-]", "", word).casefold()
