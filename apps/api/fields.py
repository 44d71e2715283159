"""The kinds of value that request bodies are made of."""

import math
from collections.abc import Mapping
from datetime import datetime
from enum import StrEnum
from typing import Any

from django.db.models import TextChoices
from django.utils.dateparse import parse_datetime
from rest_framework import serializers

from apps.core import limits
from apps.core.mistakes import MOST_SHOWN
from apps.core.refusals import Refusal
from apps.regions.models import Hospital


class Body(serializers.Serializer[Any]):
    """Refuses a key that it does not know. Null for an optional key is the same as no key."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            if unknown := [key for key in data if key not in self.fields][:MOST_SHOWN]:
                cause = [f"There is no such field. Allowed: {', '.join(self.fields)}."]
                raise serializers.ValidationError({_echo(key): cause for key in unknown})
            data = {key: value for key, value in data.items() if self._is_given(key, value)}
        return super().to_internal_value(data)

    def _is_given(self, key: str, value: object) -> bool:
        return value is not None or self.fields[key].required or self.fields[key].allow_null


def _echo(given: object) -> str:
    """Short and printable, for repeating in a refusal."""
    return ascii(str(given)[: limits.TAG_LENGTH])[1:-1]


class Several(serializers.ListField):
    """A list that is counted before it is read, so that an endless one is refused at once."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, list) and self.max_length and len(data) > self.max_length:
            self.fail("max_length", max_length=self.max_length)
        return super().to_internal_value(data)


class OneLine(serializers.CharField):
    """A name, which is read aloud and put in headings. Line breaks become spaces."""

    def to_internal_value(self, data: Any) -> str:
        return " ".join(super().to_internal_value(data).split())


class HospitalId(serializers.CharField):
    def __init__(self, help_text: str = "A hospital's id.", **kwargs: Any) -> None:
        super().__init__(max_length=64, help_text=help_text, **kwargs)

    def run_validation(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return Hospital.objects.by_id(super().run_validation(*args, **kwargs))
        except Refusal as refusal:
            raise serializers.ValidationError(str(refusal)) from None


class OneOf(serializers.ChoiceField):
    """A member of an enum, in any letter case."""

    def __init__(self, members: type[StrEnum] | type[TextChoices], **kwargs: Any) -> None:
        self.members = members
        allowed = [member.value for member in members]
        message = f'"{{input}}" is not allowed. Use one of: {", ".join(allowed)}.'
        super().__init__(allowed, error_messages={"invalid_choice": message}, **kwargs)

    def to_internal_value(self, data: Any) -> Any:
        word = super().to_internal_value(_echo(data).lower())
        return word and self.members(word)


class Degrees(serializers.FloatField):
    def __init__(self, most: int) -> None:
        super().__init__(min_value=-most, max_value=most, required=False)

    def to_internal_value(self, data: Any) -> float:
        degrees = super().to_internal_value(data)
        if isinstance(data, bool) or not math.isfinite(degrees):
            self.fail("invalid")
        return degrees


class Moment(serializers.DateTimeField):
    """A time with its offset. Without one it could be hours off, and nobody would notice."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(required=False, **kwargs)

    def to_internal_value(self, value: Any) -> datetime:
        moment = super().to_internal_value(value)
        if not (written := parse_datetime(value)) or written.tzinfo is None:
            raise serializers.ValidationError("Give the offset too: 2026-03-01T14:05:00-08:00.")
        if not 2000 <= moment.year < 3000:
            raise serializers.ValidationError("That year is not plausible.")
        return moment


def count(most: int, **kwargs: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=0, max_value=most, **kwargs)


def short_text(**kwargs: Any) -> serializers.CharField:
    return OneLine(max_length=limits.NAME_LENGTH, **kwargs)


def long_text(**kwargs: Any) -> serializers.CharField:
    return serializers.CharField(max_length=limits.TEXT_LENGTH, **kwargs)


OPTIONAL: dict[str, Any] = {"required": False}
OPTIONAL_TEXT: dict[str, Any] = {"required": False, "allow_blank": True}


def patient_ids(*, help_text: str = "Ids, all at one hospital.", **kwargs: Any) -> "Several":
    child = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    return Several(child=child, help_text=help_text, **kwargs)
