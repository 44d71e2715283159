"""Everything that can happen in an incident, as it is written in the record.

A class's name, in snake case, is the event's kind. Names and fields are a stored format: add to
them, with defaults, but never rename. Hospitals, loads, patients and notes appear as their ids,
and no patient detail or free text appears at all. `apart` names the fields that are blank here
because notes hold them, and `Event` puts them back when it is read.
"""

import re
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from typing import Any, ClassVar, Literal, dataclass_transform

from pydantic import TypeAdapter

from apps.allocation import Basis, Casualty, Minutes, Option, Row, Source
from apps.allocation.estimate import Estimate
from apps.core.care import Capability, Mode
from apps.core.counts import Counts, Triage

_KINDS: dict[str, type["Happening"]] = {}


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(field,))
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
    apart: dict[str, int] = field(default_factory=dict)


class Joined(Happening):
    pass


class Relocated(Happening):
    latitude: float
    longitude: float
    place: str
    apart: dict[str, int] = field(default_factory=dict)


class DetailsChanged(Happening):
    values: dict[str, Any]
    note: int | None = None
    apart: dict[str, int] = field(default_factory=dict)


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


class BenchmarkWithdrawn(Happening):
    benchmark: str


class SceneCounted(Happening):
    counts: Counts  # Those who are still there.


class Reminded(Happening):
    to: Literal["report progress", "end the incident", "call back"]


class Ended(Happening):
    lifts: bool = True  # In format 1, an outage with no expiry ended with its last incident.


class Reopened(Happening):
    pass


class MadeReal(Happening):
    pass


# Control and the scene


class ControlAsked(Happening):
    hospital: str
    name: str = ""  # A control site may never be on the sheet, where other names are kept.


class ControlDeclined(Happening):
    hospital: str
    note: int | None


class OfferWithdrawn(Happening):
    hospital: str


class ChainUnanswered(Happening):
    pass


class ControlTaken(Happening):
    hospital: str
    former: str | None
    how: Literal["activated", "accepted", "handed over", "taken over"]
    name: str = ""


class SceneHandedOver(Happening):
    to: str


class SceneInvited(Happening):
    name: str


class InvitationsRevoked(Happening):
    count: int


# The sheet


class Polled(Happening):
    rows: tuple[Row, ...]
    surges: dict[str, int]
    why: str
    asked: bool = True  # If not, they were only put on the sheet, and owe no answer.


class Recounted(Happening):
    """Rows as they stand after a change whose own event does not say all that it did to them."""

    rows: tuple[Row, ...]
    surges: dict[str, int]


class TallyReported(Happening):
    hospital: str
    tally: Counts
    known: Counts
    seen: int | None
    by_phone: bool
    note: int | None = None
    excess: Counts = field(default_factory=Counts)


class TallyCorrected(Happening):
    """The last tally was mistyped. It keeps its time, and the patients that it allowed for."""

    hospital: str
    tally: Counts
    former: Counts
    known: Counts


class TallyWithdrawn(Happening):
    """Its first tally was another hospital's. It has not answered after all."""

    hospital: str
    tally: Counts  # The default.
    former: Counts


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


class DivertingChanged(Happening):
    hospital: str
    diverting: bool
    until: datetime | None = None
    note: int | None = None


class DeconReported(Happening):
    hospital: str
    able: bool | None  # None takes its word back, for the list's.
    former: bool | None


class DisasterPlanChanged(Happening):
    hospital: str
    active: bool


class TravelCorrected(Happening):
    hospital: str
    minutes: Minutes


class RoadChanged(Happening):
    road: str
    latitude: float
    longitude: float
    closed: bool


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


class TransferAssigned(Happening):
    """A load from one hospital to another. Its decision's minutes are from the origin."""

    load: int
    unit: str
    mode: Mode
    origin: str
    patients: tuple[Casualty, ...]
    numbers: tuple[int, ...]
    decision: Decision
    note: int | None


class DiversionRefused(Happening):
    load: int
    requested: str
    note: int | None


class LoadCorrected(Happening):
    """What the load's own event, and any correction since, should have said."""

    load: int
    corrects: int  # That event's seq.
    unit: str
    mode: Mode
    patients: tuple[Casualty, ...]
    numbers: tuple[int, ...]
    former: Counts
    over_tally: bool
    eta_minutes: int | None
    split: bool = False  # No slip: the others go on in loads of their own.


class LoadUndone(Happening):
    load: int
    corrects: int  # The seq of the event that is taken back.
    step: Literal["departed", "arrived", "canceled"]
    note: int | None


class LoadDeparted(Happening):
    load: int
    at: datetime
    minutes: int | None = None  # The crew's own transport time.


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


class PatientRestored(Happening):
    patient: int
    number: int
    corrects: int


class MoveAsked(Happening):
    hospital: str
    numbers: tuple[int, ...]  # All whom it now wants moved on.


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


class CallMade(Happening):
    hospital: str
    reached: bool


class CallWithdrawn(Happening):
    """It was recorded on the wrong hospital, which has not been told after all."""

    hospital: str
    corrects: int
    loads: tuple[int, ...]  # Those that are announced to it again.
