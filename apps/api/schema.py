"""How the routes appear on the docs page."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiExample, extend_schema_serializer

T = TypeVar("T")


class Schema(AutoSchema):
    def get_tags(self) -> list[str]:
        """A section for each module of views."""
        return [type(self.view).__module__.rpartition(".")[2]]

    def get_summary(self) -> str:
        return re.split(r"(?<=\.)\s", self.get_description())[0].replace("`", "")


def examples(bodies: dict[str, dict[str, Any]]) -> Callable[[T], T]:
    """Bodies that work as they stand. Left alone, the page would fill in every optional key."""
    shown = [OpenApiExample(name, body, request_only=True) for name, body in bodies.items()]
    return extend_schema_serializer(examples=shown)  # type: ignore[return-value]
