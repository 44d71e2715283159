"""Fields that several forms use."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.utils import timezone

from apps.allocation import Row
from apps.core import clock, limits
from apps.core.care import LEVEL_NAMES, Capability, Mode
from apps.core.clock_times import readings
from apps.core.counts import COLORS, Counts
from apps.plans.schema import Words
from apps.regions.models import Hospital


def name_field(label: str, *, required: bool = True, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=limits.NAME_LENGTH, required=required, **options)


def text_field(label: str, *, required: bool = True, rows: int = 0) -> forms.CharField:
    widget = forms.Textarea({"rows": rows}) if rows else forms.TextInput
    return forms.CharField(
        label=label, max_length=limits.TEXT_LENGTH, required=required, widget=widget
    )


def number_field(label: str, most: int, *, least: int = 0, **options: Any) -> forms.IntegerField:
    # As text, so that a slip such as "2.5" or "3o" comes back just as it was typed.
    widget = forms.TextInput({"inputmode": "numeric", "autocomplete": "off", "class": "number"})
    wrong = f"{label}: give a whole number from {least} to {most:,}."
    messages = dict.fromkeys(["required", "invalid", "min_value", "max_value"], wrong)
    options.setdefault("required", False)
    return forms.IntegerField(
        label=label,
        min_value=least,
        max_value=most,
        widget=widget,
        error_messages=messages,
        **options,
    )


def steppers(words: Words, most: int, *, required: bool) -> dict[str, forms.Field]:
    """Red, yellow and green, in the plan's words."""
    return {
        color.value: number_field(
            words.color(color).capitalize(),
            most,
            required=required,
            template_name="boards/forms/stepper.html",
        )
        for color in COLORS
    }


def counts_in(values: dict[str, Any]) -> Counts:
    return Counts(*(values.get(color) or 0 for color in COLORS))


def hospital_choices(rows: Iterable[Row], mode: Mode = Mode.ALS) -> list[tuple[str, str]]:
    def label(row: Row) -> str:
        if row.closed:
            return f"CLOSED: {row.spoken}"
        level = f" ({LEVEL_NAMES[row.level]})" if row.level else ""
        minutes = row.minutes.by(mode)
        is_worth_flying = row.offers(Capability.HELIPAD) and (minutes or 0) > 2 * row.minutes.air
        by_air = f" ({row.minutes.air} by air)" if is_worth_flying else ""
        return f"{row.spoken}{level}" + (f", {minutes} min{by_air}" if minutes else "")

    return [(row.id, label(row)) for row in rows]


class HospitalField(forms.ChoiceField):
    def clean(self, value: Any) -> Hospital | None:
        chosen = super().clean(value)
        return Hospital.objects.get(pk=chosen) if chosen else None


class ClockField(forms.Field):
    """A time as it is written on paper, 14:05 or 1405, taken as the one nearest to now."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"placeholder": "14:05", "autocomplete": "off"}

    def prepare_value(self, value: Any) -> Any:
        return f"{timezone.localtime(value):%H:%M %Z}" if isinstance(value, datetime) else value

    def to_python(self, value: Any) -> datetime | None:
        if not (text := (value or "").strip()):
            return None
        today = timezone.localdate(clock.now())
        days = [today + timedelta(n) for n in (-1, 0, 1)]
        if found := readings(text, zone=timezone.get_current_timezone(), days=days):
            return min(found, key=lambda moment: abs(moment - clock.now()))
        raise forms.ValidationError(
            "Give a 24-hour time, such as 14:05. For another day: 2026-03-09 14:05."
        )
