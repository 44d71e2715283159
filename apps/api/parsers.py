import json
from collections.abc import Mapping
from typing import IO, Any

from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

from apps.core import limits


class ShallowJSONParser(JSONParser):
    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        too_deep = ParseError(f"The JSON is nested more than {limits.JSON_DEPTH} deep.")
        try:
            body = super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise too_deep from None
        level: list[Any] = [body]
        for _ in range(limits.JSON_DEPTH):
            nested = (each for each in level if isinstance(each, dict | list))
            level = [
                x for each in nested for x in (each.values() if isinstance(each, dict) else each)
            ]
        if level:
            raise too_deep
        try:
            json.dumps(body, ensure_ascii=False).encode()
        except UnicodeEncodeError:
            raise ParseError("The JSON has half of a surrogate pair, which is not text.") from None
        return body
