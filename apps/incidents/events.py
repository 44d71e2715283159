"""Everything that can happen in an incident, as it is written in the record.

A class's name, in snake case, is the event's kind. Names and fields are a stored format: add to
them, with defaults, but never rename. Hospitals, loads, patients and notes appear as their ids,
and no patient detail or free text appears at all.
"""

import re
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any, ClassVar, Literal, dataclass_transform

from pydantic import TypeAdapter

from apps.allocation import Basis, Casualty, Minutes, Option, Row, Source
from apps.allocation.estimate import Estimate
from apps.core.care import Capability, Mode
from apps.core.counts import Counts, Triage

_KINDS: dict[str, type["Happening"]] = {}


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Happening:
    kind: ClassVar[str]

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)
        cls.kind = re.sub(r"(?<!^)(?=[A-Z])", "_", cls.__name__).lower()
        _KINDS[cls.kind] = cls


def read_happening(kind: str, body: str) -> Happening:
    return _reader(kind).validate_json(body)


@cache
def _reader(kind: str) -> TypeAdapter[Happening]:
    return TypeAdapter(_KINDS[kind])


# The incident


class Activated(Happening):
    name: str
    incident_kind: str
    latitude: float
    longitude: float
    place: str
    estimate: Estimate
    level: int | None
    contaminated: bool
    drill: bool
    plan: dict[str, Any]


class Joined(Happening):
    pass


class Relocated(Happening):
    latitude: float
    longitude: float
    place: str


class DetailsChanged(Happening):
    values: dict[str, Any]
    note: int | None = None


class Estimated(Happening):
    estimate: Estimate
    level: int | None


class LevelDeclared(Happening):
    level: int | None


class ProgressReported(Happening):
    to_extract: int | None
    note: int | None


class BenchmarkReached(Happening):
    benchmark: str


class Reminded(Happening):
    to: Literal["report progress", "end the incident"]


class Ended(Happening):
    pass


# Control and the scene


class ControlAsked(Happening):
    hospital: str


class ControlDeclined(Happening):
    hospital: str
    note: int | None


class ChainUnanswered(Happening):
    pass


class ControlTaken(Happening):
    hospital: str
    former: str | None
    how: Literal["activated", "accepted", "handed over", "taken over"]


class SceneHandedOver(Happening):
    to: str


class SceneInvited(Happening):
    name: str


# The sheet


class Polled(Happening):
    rows: tuple[Row, ...]
    surges: dict[str, int]
    why: str
    asked: bool = True  # If not, they were only put on the sheet, and owe no answer.


class TallyReported(Happening):
    hospital: str
    tally: Counts
    known: Counts
    seen: int | None
    by_phone: bool
    note: int | None = None


class TallyDefaulted(Happening):
    hospital: str
    source: Source
    tally: Counts


class TallyDeclined(Happening):
    hospital: str
    note: int | None = None


class OutageBegan(Happening):
    hospital: str
    lost: Capability | None
    until: datetime | None
    note: int | None


class OutageEnded(Happening):
    hospital: str
    lost: Capability | None


class DisasterPlanChanged(Happening):
    hospital: str
    active: bool


class TravelCorrected(Happening):
    hospital: str
    minutes: Minutes


class Uncovered(Happening):
    counts: Counts


# Loads


@dataclass(frozen=True, kw_only=True)
class Decision:
    """A destination with its grounds: the sheet as it stood, and the best of the advice."""

    destination: str | None
    basis: Basis
    over_tally: bool
    eta_minutes: int | None
    requested: str | None
    advice: tuple[Option, ...]
    sheet: tuple[Row, ...]


class LoadAssigned(Happening):
    load: int
    unit: str
    mode: Mode
    patients: tuple[Casualty, ...]
    numbers: tuple[int, ...]
    decision: Decision
    note: int | None
    departed_at: datetime | None = None  # These three are for a load that was entered afterward.
    arrived_at: datetime | None = None
    already_known: bool = False


class LoadDiverted(Happening):
    load: int
    counts: Counts
    former: str | None
    decision: Decision
    note: int | None


class LoadDeparted(Happening):
    load: int
    at: datetime


class LoadArrived(Happening):
    load: int
    at: datetime


class LoadCanceled(Happening):
    load: int
    counts: Counts
    former: str | None
    note: int | None


class LoadLate(Happening):
    load: int


# Patients


class WalkInsArrived(Happening):
    hospital: str
    counts: Counts
    numbers: tuple[int, ...]


class LeftAtScene(Happening):
    released: Counts
    dead: int
    numbers: tuple[int, ...]


class PatientUpdated(Happening):
    patient: int
    number: int
    fields: tuple[str, ...]


class Retriaged(Happening):
    patient: int
    number: int
    hospital: str | None
    status: str
    former: Triage
    triage: Triage


class PatientWithdrawn(Happening):
    patient: int
    number: int
    hospital: str | None
    status: str
    triage: Triage


class PatientsSearched(Happening):
    by: tuple[str, ...]
    found: tuple[int, ...]
    note: int | None


class DetailsViewed(Happening):
    what: str
    exported: bool
    hospital: str | None  # The viewer's own.


# Messages and alarms


class MessageSent(Happening):
    to: str
    hospital: str | None
    note: int | None


class Acknowledged(Happening):
    notification: int
    inbox: str
    about: str
    load: int | None
    sent_at: datetime
    by_phone: bool


class Escalated(Happening):
    notification: int
    inbox: str
    about: str
    load: int | None
