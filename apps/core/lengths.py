"""Lengths of time, to the second: in a review, 61 s and 119 s are different answers."""

from datetime import timedelta


def length(span: timedelta) -> str:
    minutes, seconds = divmod(int(abs(span).total_seconds()), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    parts = [(days, "d"), (hours, "h"), (minutes, "min"), (seconds, "s")]
    largest = next((place for place, (count, _) in enumerate(parts) if count), len(parts) - 1)
    said = " ".join(f"{count} {unit}" for count, unit in parts[largest : largest + 2] if count)
    return f"{said} before" if said and span < timedelta() else said or "0 s"
