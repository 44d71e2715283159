"""What the review adds to an incident's record. The rules of `incidents.events` hold here too."""

from typing import Literal

from apps.incidents.events import Happening


class DetailsErased(Happening):
    patients: int
    retention_days: int | None  # None if it was done by command.


class CritiqueGiven(Happening):
    critique: int
    hospital: str | None


class FindingsSent(Happening):
    note: int


class ImprovementChanged(Happening):
    improvement: int
    how: Literal["added", "changed", "done", "reopened", "removed"]
