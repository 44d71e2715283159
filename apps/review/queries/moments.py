"""What was known at one moment of an incident."""

from dataclasses import dataclass
from datetime import datetime

from apps.allocation import Row
from apps.core.counts import Counts
from apps.core.refusals import NotFound
from apps.incidents import events
from apps.review.history.past import sheet_at
from apps.review.history.record import Entry, Record
from apps.review.history.timeline import Line, Timeline
from apps.review.history.trips import all_trips_in

NEIGHBORS = 4  # How many events are shown on each side.
DECISIONS = (events.LoadAssigned, events.LoadDiverted, events.TransferAssigned)


@dataclass(frozen=True)
class Knowledge:
    row: Row
    unacknowledged: Counts  # Those on their way whom the hospital had not yet said it knew of.


class Moment:
    """At a load's event this is what the decision rested on, so the load is not yet counted."""

    def __init__(self, record: Record, at: datetime, entry: Entry | None = None) -> None:
        self.record, self.at, self.entry = record, at, entry
        self.timeline = Timeline(record)
        self.so_far = [
            each for each in record.entries if (each.seq <= entry.seq if entry else each.at <= at)
        ]
        self.decision: events.Decision | None = None
        if entry and isinstance(entry.happening, DECISIONS):
            self.decision = entry.happening.decision

    @classmethod
    def of_event(cls, record: Record, seq: int) -> "Moment":
        for entry in record.entries:
            if entry.seq == seq:
                return cls(record, entry.at, entry)
        raise NotFound(f"This record has no event {seq}.", field="event")

    @property
    def line(self) -> Line | None:
        return self.timeline.line(self.entry, notes=True) if self.entry else None

    @property
    def sheet(self) -> list[Knowledge]:
        if self.decision:
            rows, entries = list(self.decision.sheet), self.so_far[:-1]
        else:
            last = self.entry.event if self.entry else None
            rows, entries = sheet_at(self.record, self.at, last=last), self.so_far
        unacknowledged = dict.fromkeys((row.id for row in rows), Counts())
        for trip in all_trips_in(entries):
            is_news = trip.is_transport and trip.acknowledged_in is None and not trip.arrived_at
            if is_news and (hospital := trip.decision.destination) in unacknowledged:
                unacknowledged[hospital] += trip.counts
        return [Knowledge(row, unacknowledged[row.id]) for row in rows]

    @property
    def control(self) -> str:
        for entry in reversed(self.so_far):
            if isinstance(entry.happening, events.ControlTaken):
                return self.record.name(entry.happening.hospital)
        return ""

    @property
    def estimate(self) -> str:
        for entry in reversed(self.so_far):
            if isinstance(latest := entry.happening, events.Activated | events.Estimated):
                return self.timeline.estimate(latest.estimate, latest.level)
        return ""

    @property
    def requested(self) -> str:
        asked_for = self.decision and self.decision.requested
        return self.record.name(asked_for) if asked_for else ""

    @property
    def around(self) -> list[Line]:
        here = len(self.so_far)
        nearby = self.record.entries[max(0, here - NEIGHBORS - 1) : here + NEIGHBORS]
        return [self.timeline.line(entry) for entry in nearby]

    @property
    def previous(self) -> Entry | None:
        earlier = self.so_far[:-1] if self.entry else self.so_far
        return earlier[-1] if earlier else None

    @property
    def next(self) -> Entry | None:
        return next(iter(self.record.entries[len(self.so_far) :]), None)
