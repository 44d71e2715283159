"""Each load's story, folded from events."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from apps.allocation import Casualty, Row
from apps.core.care import Capability, Mode
from apps.core.counts import Counts, Triage
from apps.incidents import events
from apps.notifications import addresses
from apps.notifications.models import Kind
from apps.review.history.record import Entry


@dataclass(kw_only=True)
class Trip:
    unit: str
    mode: Mode
    colors: dict[int, Triage]  # By patient number, as they were on leaving the scene.
    assigned_at: datetime
    decided: Entry  # The event that gave it its last destination.
    decision: events.Decision
    entered_afterward: bool
    departed_at: datetime | None
    arrived_at: datetime | None
    acknowledged_in: timedelta | None = None
    diverted: bool = False
    canceled: bool = False
    corrected: bool = False
    origin: str | None = None  # The hospital that a transfer left.

    @property
    def counts(self) -> Counts:
        return Counts.of(self.colors.values())

    @property
    def row(self) -> Row | None:
        """Its hospital, as the sheet showed it just before the decision."""
        return next((r for r in self.decision.sheet if r.id == self.decision.destination), None)

    @property
    def is_transport(self) -> bool:
        return self.decision.destination is not None and not self.canceled

    @property
    def left_at(self) -> datetime:
        """Where nobody marked the departure, the time at which it was given a destination."""
        return self.departed_at or self.assigned_at

    @property
    def to_trauma_center(self) -> bool:
        return self.row is not None and self.row.offers(Capability.TRAUMA)

    @property
    def past_tally(self) -> Counts:
        if not self.decision.over_tally or self.row is None:
            return Counts()
        return (self.counts - self.row.remaining.at_least_zero()).at_least_zero()

    @property
    def basis(self) -> str:
        return "entered afterward" if self.entered_afterward else self.decision.basis

    @property
    def remarks(self) -> list[str]:
        if self.canceled:
            return ["Canceled"]
        said = {
            "Diverted": self.diverted,
            "Past its tally": self.decision.over_tally,
            "Corrected": self.corrected,
        }
        return [remark for remark, applies in said.items() if applies]


def trips_in(entries: Iterable[Entry]) -> list[Trip]:
    """Those from the scene, in the order in which they were given a destination."""
    return [trip for trip in all_trips_in(entries) if trip.origin is None]


def transfers_in(entries: Iterable[Entry]) -> list[Trip]:
    return [trip for trip in all_trips_in(entries) if trip.origin]


def all_trips_in(entries: Iterable[Entry]) -> list[Trip]:
    trips: dict[int, Trip] = {}
    carrying: dict[int, Trip] = {}
    for entry in entries:
        match happening := entry.happening:
            case events.LoadAssigned() | events.TransferAssigned():
                trips[happening.load] = _begin(entry, happening)
                carrying |= dict.fromkeys(happening.numbers, trips[happening.load])
            case events.LoadCorrected() if trip := trips.get(happening.load):
                _correct(trip, happening)
                carrying = {number: its for number, its in carrying.items() if its is not trip}
                carrying |= dict.fromkeys(happening.numbers, trip)
            case events.CallWithdrawn(loads=loads):
                for untold in filter(None, map(trips.get, loads)):
                    untold.acknowledged_in = None
            case events.Retriaged(number=number) if number in carrying:
                if not (carrying[number].departed_at or carrying[number].arrived_at):
                    carrying[number].colors[number] = happening.triage
            case _ if trip := trips.get(getattr(happening, "load", None) or 0):
                _advance(trip, entry)
    return sorted(trips.values(), key=lambda trip: trip.assigned_at)


def _begin(entry: Entry, load: events.LoadAssigned | events.TransferAssigned) -> Trip:
    departed_at: datetime | None = getattr(load, "departed_at", None)
    return Trip(
        unit=load.unit,
        mode=load.mode,
        colors=_colors(load.numbers, load.patients),
        assigned_at=departed_at or entry.at,
        decided=entry,
        decision=load.decision,
        entered_afterward=departed_at is not None,
        departed_at=departed_at,
        arrived_at=getattr(load, "arrived_at", None),
        origin=getattr(load, "origin", None),
    )


def _colors(numbers: tuple[int, ...], patients: tuple[Casualty, ...]) -> dict[int, Triage]:
    return {number: each.triage for number, each in zip(numbers, patients, strict=False)}


def _correct(trip: Trip, load: events.LoadCorrected) -> None:
    trip.unit, trip.mode, trip.colors = load.unit, load.mode, _colors(load.numbers, load.patients)
    trip.decision = replace(trip.decision, over_tally=load.over_tally, eta_minutes=load.eta_minutes)
    trip.corrected |= not load.split


def _advance(trip: Trip, entry: Entry) -> None:
    match entry.happening:
        case events.LoadDiverted(decision=decision, former=former):
            trip.decided, trip.decision, trip.acknowledged_in = entry, decision, None
            trip.diverted |= former is not None
        case events.LoadDeparted(at=at):
            trip.departed_at = at
        case events.LoadArrived(at=at):
            trip.arrived_at = at
        case events.LoadCanceled():
            trip.canceled = True
        case events.LoadUndone(step=step):
            trip.corrected = True
            trip.canceled &= step != "canceled"
            trip.arrived_at = None if step == "arrived" else trip.arrived_at
            trip.departed_at = None if step == "departed" else trip.departed_at
        case events.Acknowledged(about=Kind.INBOUND, inbox=inbox, sent_at=sent_at):
            is_its_receiver = inbox == addresses.receiver(trip.decision.destination or "")
            if is_its_receiver and sent_at >= trip.decided.at:
                trip.acknowledged_in = entry.at - sent_at
