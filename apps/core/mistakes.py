"""Words pydantic's findings for the person who wrote the file."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

MOST_SHOWN = 5


def explain(error: ValidationError, model: type[BaseModel]) -> str:
    """Each mistake with its key, and what is allowed there."""
    return " ".join(_sentence(mistake, model) for mistake in error.errors()[:MOST_SHOWN])


def _sentence(mistake: ErrorDetails, model: type[BaseModel]) -> str:
    path = mistake["loc"]
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)[1:]
    match mistake["type"]:
        case "extra_forbidden" | "unexpected_keyword_argument":
            cause = f"there is no such key. Allowed: {', '.join(_keys_at(model, path[:-1]))}"
        case "missing":
            cause = "this key is required"
        case "value_error":
            cause = mistake["msg"].removeprefix("Value error, ")
        case "model_type":
            cause = f"should be a table with the keys {', '.join(_keys_at(model, path))}"
        case "tuple_type":
            cause = "should be a list"
        case _:
            cause = f"{mistake['msg'].removeprefix('Input ')}, not {mistake['input']!r:.60}"
    return f"{key}: {cause}." if key else f"{cause}."


def _keys_at(model: type[BaseModel], path: tuple[int | str, ...]) -> list[str]:
    for part in path:
        if isinstance(part, str) and part in model.model_fields:
            model = next(_models_in(model.model_fields[part].annotation), model)
    return list(model.model_fields)


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
