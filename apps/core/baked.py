"""Queries whose SQL is written once.

The ORM takes ten times as long to write a small query as the database takes to answer it. So those
that every load or redraw makes keep their SQL, and only their values change.
"""

from collections.abc import Callable, Collection, Hashable
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache, wraps
from typing import Any, NoReturn, TypeGuard, TypeVar, TypeVarTuple

from django.core.exceptions import EmptyResultSet
from django.db import connections
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL

Values = TypeVarTuple("Values")
Row = TypeVar("Row")

LEAST_ROOM = 8
MISUSED = "A baked value is only for the right-hand side of a lookup that takes it as it is."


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
        values = [list(each) if _is_list(each) else [each] for each in given]
        return bake(tuple(map(_shape, given)))(values)

    return rows


@dataclass(frozen=True)
class _Room:
    width: int


@dataclass(frozen=True)
class _Slot:
    argument: int
    index: int

    def __str__(self) -> NoReturn:  # As `iexact` would make of it.
        raise TypeError(MISUSED)


class _Blank(RawSQL):
    def __init__(self, argument: int, width: int) -> None:
        slots = [_Slot(argument, index) for index in range(width)]
        super().__init__(", ".join(["%s"] * width), slots)

    def __format__(self, spec: str) -> NoReturn:
        raise TypeError(MISUSED)


def _is_list(given: object) -> TypeGuard[Collection[Any]]:
    return isinstance(given, Collection) and not isinstance(given, str)


def _shape(given: object) -> Hashable:
    if not _is_list(given):
        return given if given is None or isinstance(given, bool) else _Room(1)
    # A list has room for a power of two, so that few shapes serve all lengths.
    return _Room(max(LEAST_ROOM, 1 << (len(given) - 1).bit_length())) if given else ()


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
