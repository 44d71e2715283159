"""What the review adds to an incident's record. The rules of `incidents.events` hold here too."""

from hospital_control.incidents.events import Happening


class DetailsViewed(Happening):
    what: str
    exported: bool
    hospital: str | None  # The viewer's own.


class DetailsErased(Happening):
    patients: int
    retention_days: int | None  # None if it was done by command.


class CritiqueGiven(Happening):
    critique: int
    hospital: str | None


class FindingsSent(Happening):
    note: int
