"""Queries whose SQL is written once.

The ORM takes ten times as long to write a small query as the database takes to answer it. So those
that every load or redraw makes keep their SQL, and only their values change.
"""

from collections.abc import Callable, Collection, Hashable
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache, wraps
from typing import Any, TypeVar, TypeVarTuple

from django.core.exceptions import EmptyResultSet
from django.db import connections
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL

Values = TypeVarTuple("Values")
Row = TypeVar("Row")


def baked(build: Callable[[*Values], QuerySet[Any, Row]]) -> Callable[[*Values], list[Row]]:
    """Turn a function that builds a queryset into one that returns its rows.

    It may branch on an argument that is a bool or None. Any other is an id, a text, a time or a
    collection of those, and is only for the right-hand side of a lookup.
    """

    @lru_cache(maxsize=64)
    def bake(shapes: tuple[Hashable, ...]) -> Callable[[list[list[Any]]], list[Row]]:
        blanks = [
            _Blank(position, shape.width) if isinstance(shape, _Room) else shape
            for position, shape in enumerate(shapes)
        ]
        return _compiled(build(*blanks))  # type: ignore[arg-type]

    @wraps(build)
    def rows(*given: *Values) -> list[Row]:
        values = [_listed(each) for each in given]
        return bake(tuple(map(_shape, given, values)))(values)

    return rows


@dataclass(frozen=True)
class _Room:
    width: int


@dataclass(frozen=True)
class _Slot:
    argument: int
    index: int

    def __str__(self) -> str:
        raise TypeError("A lookup that rewrites its value, such as iexact, cannot be baked.")


class _Blank(RawSQL):
    def __init__(self, argument: int, width: int) -> None:
        slots = [_Slot(argument, index) for index in range(width)]
        super().__init__(", ".join(["%s"] * width), slots)


def _listed(given: object) -> list[Any]:
    return list(given) if isinstance(given, Collection) and not isinstance(given, str) else [given]


def _shape(given: object, values: list[Any]) -> Hashable:
    if given is None or isinstance(given, bool):
        return given
    # A list has room for a power of two, so that few shapes serve all lengths.
    return _Room(1 << (len(values) - 1).bit_length()) if values else ()


def _compiled(queryset: QuerySet[Any, Row]) -> Callable[[list[list[Any]]], list[Row]]:
    template = queryset.query.get_compiler(queryset.db)
    try:
        sql, params = template.as_sql()
    except EmptyResultSet:
        return lambda values: []
    converters = template.get_converters([column for column, *_ in template.select])

    def run(values: list[list[Any]]) -> list[Row]:
        connection = connections[queryset.db]

        def filled(slot: _Slot) -> Any:
            given = values[slot.argument]
            value = given[slot.index % len(given)]
            is_time = isinstance(value, datetime)
            return connection.ops.adapt_datetimefield_value(value) if is_time else value

        statement = sql, tuple(filled(each) if isinstance(each, _Slot) else each for each in params)
        compiler, again = copy(template), queryset.all()
        vars(compiler).update(
            connection=connection, as_sql=lambda: statement, get_converters=lambda _: converters
        )
        vars(again.query).update(get_compiler=lambda *args, **kwargs: compiler)
        return list(again)

    return run
