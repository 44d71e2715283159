"""From a plan's name or file to a checked `Plan`."""

import tomllib
from functools import lru_cache
from importlib import resources
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from apps.core.mistakes import explain
from apps.core.refusals import Refusal
from apps.core.text import decode_document, listing
from apps.plans.schema import Plan
from apps.plans.spelling import one_of, respelled

# Imported now, since a first import later would hide the function of that name.
_BUILT_IN = resources.files("apps.plans.built_in")
# What word processors and web pages leave in text, where the eye does not catch it.
_PASTED = {
    "\u201c\u201d": ' It has curly quotes: use straight ones (").',
    "\xa0": " It has no-break spaces: type plain ones.",
}


class _File(Plan):
    """The keys that a file may have, for the message about one that it may not."""

    extends: str = ""


def built_in_names() -> list[str]:
    return sorted(file.name.removesuffix(".toml") for file in _BUILT_IN.iterdir())


def built_in(name: str) -> Plan:
    return parse_plan(plan_text(name))


def plan_text(name_or_file: str) -> str:
    """The TOML to keep for a built-in plan's name, or for the path of an agency's own file."""
    if name_or_file in built_in_names():
        return f'extends = "{name_or_file}"\n'
    path = Path(name_or_file)
    try:
        content = path.read_bytes()
    except PermissionError:
        raise Refusal(f"There is no permission to read {path}.", field="plan") from None
    except (OSError, ValueError):
        if (name := one_of(built_in_names(), name_or_file)) != name_or_file:
            return plan_text(name)
        raise Refusal(
            f"There is no plan {name_or_file!r}. Give the path of a TOML file, or one of "
            f"{listing(built_in_names(), 'or')}.",
            field="plan",
        ) from None
    return decode_document(content, name=path.name)


@lru_cache(maxsize=64)
def parse_plan(text: str) -> Plan:
    try:
        return Plan.model_validate(_extended(respelled(tomllib.loads(text), _File)))
    except ValidationError as error:
        raise Refusal(f"The plan has a mistake. {explain(error, _File)}", field="plan") from None
    except (ValueError, RecursionError) as error:  # An endless number is no TOMLDecodeError.
        hint = next((hint for marks, hint in _PASTED.items() if set(marks) & set(text)), "")
        raise Refusal(f"The plan is not valid TOML: {error}.{hint}", field="plan") from None


def _extended(values: dict[str, Any]) -> dict[str, Any]:
    if not values:
        raise Refusal('The plan is empty. Start it with extends = "king-county".', field="plan")
    parent = one_of(built_in_names(), values.pop("extends", None))
    if parent is None:
        return values
    if parent not in built_in_names():
        raise Refusal(
            f"The plan has a mistake. extends: {parent!r} is not a built-in plan. "
            f"Allowed: {', '.join(built_in_names())}.",
            field="plan",
        )
    inherited = tomllib.loads((_BUILT_IN / f"{parent}.toml").read_text(encoding="utf-8"))
    return _merged(inherited, values)


def _merged(parent: dict[str, Any], child: dict[str, Any]) -> dict[str, Any]:
    """Tables are merged key by key. Anything else, lists too, is replaced."""
    return parent | {
        key: _merged(parent[key], value)
        if isinstance(value, dict) and isinstance(parent.get(key), dict)
        else value
        for key, value in child.items()
    }
