"""Each injured red who was not taken to a trauma center, and why."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from apps.allocation import Basis, Row
from apps.core.care import LEVEL_NAMES, TRAUMA_CENTER_LEVELS, Capability, Need
from apps.core.counts import Triage
from apps.core.text import listing
from apps.incidents import events
from apps.incidents.models import Incident
from apps.review.history.record import Entry
from apps.review.history.trips import Trip
from apps.review.report.figures import Figures

CENTERS_NAMED = 3
FEW = 3
CHOSEN_BY = {
    Basis.OVERRIDE: "Control chose it by override.",
    Basis.REQUESTED: "Its sender asked for it.",
    Basis.FALLBACK: "With no control, the plan's fallback chose it.",
}


@dataclass(frozen=True, kw_only=True)
class Missed:
    """The reds who came to one hospital for one reason."""

    numbers: list[int]
    at: datetime
    entry: Entry  # The event that shows what was known.
    came_by: str
    hospital: str
    level: int | None
    why: str
    reason: str = ""  # Free text, which could name a patient.
    way: str  # For counting them: "3 walked in elsewhere".
    onward: tuple[str, ...] = ()  # Where transfers took them next.

    @property
    def are_many(self) -> bool:
        return len(self.numbers) > FEW


def missed_reds(figures: Figures) -> list[Missed]:
    """Those who were sent there come first, since somebody chose it. Each red is listed once."""
    left, missed = _injured(figures), list[Missed]()
    for found in (
        _sent(figures, figures.placed, left),
        _not_sent(figures, left),
        _sent(figures, figures.moves, left),
    ):
        for each in found:
            left.difference_update(each.numbers)
            missed.append(replace(each, onward=tuple(_onward(figures, each))))
    return missed


def by_way(figures: Figures, missed: list[Missed]) -> str:
    ways = Counter[str]()
    for each in missed:
        ways[each.way] += len(each.numbers)
    said = f"{listing(f'{count} {way}' for way, count in ways.items())}."
    last = {number: trip for trip in figures.moves for number in trip.colors}
    moved = [last[number] for each in missed for number in each.numbers if number in last]
    if reached := sum(trip.to_trauma_center for trip in moved):
        return f"{said} Transfers later took {reached} of them to a trauma center."
    return said


def _onward(figures: Figures, missed: Missed) -> Iterator[str]:
    went: dict[str, tuple[Trip, list[int]]] = {}
    for trip in figures.moves:
        aboard = [number for number in missed.numbers if trip.colors.get(number) is Triage.RED]
        if aboard and trip.row and trip.decided.seq > missed.entry.seq:
            where = f"{trip.row.spoken} ({LEVEL_NAMES.get(trip.row.level or 0, 'no trauma level')})"
            went.setdefault(where, (trip, []))[1].extend(aboard)
    for where, (first, numbers) in went.items():
        whom = ", ".join(f"#{number}" for number in numbers)
        yield f"Moved on to {where}, from {figures.incident.clock_time(first.left_at)}: {whom}."


def _injured(figures: Figures) -> set[int]:
    incident = figures.incident
    if incident.kind == Incident.Kind.TRAUMA:
        return set(range(1, incident.last_patient + 1))
    return {
        number
        for entry in figures.record.entries
        if isinstance(load := entry.happening, events.LoadAssigned | events.LoadCorrected)
        for number, patient in zip(load.numbers, load.patients, strict=False)
        if Need.TRAUMA in patient.needs
    }


def _sent(figures: Figures, trips: Iterable[Trip], injured: set[int]) -> Iterator[Missed]:
    for trip in trips:
        reds = [n for n, color in trip.colors.items() if color is Triage.RED and n in injured]
        if reds and not trip.to_trauma_center:
            doubt = " (never marked as departed)" if figures.never_left(trip) else ""
            start = f", from {figures.record.name(trip.origin)}" if trip.origin else ""
            yield Missed(
                numbers=reds,
                at=trip.left_at,
                entry=trip.decided,
                came_by=trip.unit + start + doubt,
                hospital=trip.row.spoken if trip.row else "",
                level=trip.row.level if trip.row else None,
                why=" ".join(_why(trip)),
                reason=figures.record.note(trip.decided.happening),
                way="moved on elsewhere" if trip.origin else "left the scene for another hospital",
            )


def _why(trip: Trip) -> Iterator[str]:
    decision = trip.decision
    if trip.entered_afterward:
        yield "It was entered afterward, so no advice was asked."
        return
    first = trip.decided.happening
    if isinstance(first, events.LoadAssigned) and all(
        each.triage is not Triage.RED for each in first.patients
    ):
        yield "Nobody aboard was entered as red when its hospital was chosen."
        return
    if chosen_by := CHOSEN_BY.get(decision.basis):
        yield chosen_by
    best = decision.advice[0] if decision.advice else None
    if best and best.allowed and best.hospital != decision.destination:
        yield f"The advice was {best.spoken}."
    chosen = [each for each in decision.advice if each.hospital == decision.destination]
    warned = [text for each in chosen for text in each.warnings if "trauma center" in text]
    # The row says that it is not one. What is wanted is the rest of the warning.
    causes = [text.rpartition("is not a trauma center. ")[2] for text in warned]
    yield from [f"Of trauma centers, the advice said: {c}" for c in causes] or [_centers_then(trip)]


def _centers_then(trip: Trip) -> str:
    """For a decision that was stored with no warning."""

    def minutes(row: Row) -> float:
        return float("inf") if (time := row.minutes.by(trip.mode)) is None else time

    centers = [
        row
        for row in sorted(trip.decision.sheet, key=minutes)
        if row.trauma_level in TRAUMA_CENTER_LEVELS and not row.children_only
    ]
    if not centers:
        return "No trauma center for adults was on the sheet."
    nearest = {row.spoken: _state(row, trip) for row in centers[:CENTERS_NAMED]}
    said = [f"{name} {state}" for name, state in nearest.items()]
    if len(said) > 1 and set(nearest.values()) == {"was full"}:
        said = [f"{listing(nearest)} were full"]
    return f"Of the nearest trauma centers on the sheet, {listing(said)}."


def _state(row: Row, trip: Trip) -> str:
    minutes = row.minutes.by(trip.mode)
    if row.closed:
        return "was closed"
    if Capability.TRAUMA in row.lost:
        return "had no trauma service"
    if minutes is None:
        return "had no road"
    return f"had room ({minutes} min)" if row.remaining.red >= trip.counts.red else "was full"


def _not_sent(figures: Figures, injured: set[int]) -> Iterator[Missed]:
    """Walk-ins, and patients who turned red after they had left the scene."""
    rows = {each.row.id: each.row for each in figures.receivers}
    rode = {number: trip for trip in figures.placed for number in trip.colors}
    not_red_yet = {Triage.YELLOW, Triage.GREEN}
    rode |= {n: t for t in figures.moves for n, color in t.colors.items() if color in not_red_yet}
    grouped: dict[tuple[str, str], dict[int, Entry]] = defaultdict(dict)
    for number, entry in _reds_by_other_ways(figures).items():
        trip, walk_in = rode.get(number), figures.walked_in.get(number)
        where = (trip.decision.destination if trip else walk_in and walk_in.hospital) or ""
        if number in injured and where in rows and not rows[where].offers(Capability.TRAUMA):
            grouped[where, trip.unit if trip else ""][number] = entry
    for (hospital, unit), reds in grouped.items():
        first = next(iter(reds.values()))
        yield Missed(
            numbers=sorted(reds),
            at=first.at,
            entry=first,
            came_by=unit or "Walk-in",
            hospital=rows[hospital].spoken,
            level=rows[hospital].level,
            why="Became red after leaving the scene." if unit else "Came without an ambulance.",
            way="became red later" if unit else "walked in elsewhere",
        )


def _reds_by_other_ways(figures: Figures) -> dict[int, Entry]:
    """By number, the event at which each was red."""
    reds: dict[int, Entry] = {}
    for entry in figures.facts:
        match entry.happening:
            case events.WalkInsArrived(counts=counts, numbers=numbers):
                reds |= dict.fromkeys(numbers[: counts.red], entry)
            case events.Retriaged(number=number, triage=Triage.RED):
                reds[number] = entry
            case events.Retriaged(triage=Triage.BLACK):
                pass  # A red who died there is still one to look at.
            case events.Retriaged(number=number) | events.PatientWithdrawn(number=number):
                reds.pop(number, None)
            case events.LoadCorrected(numbers=numbers, patients=patients):
                for number, patient in zip(numbers, patients, strict=False):
                    if patient.triage in {Triage.YELLOW, Triage.GREEN}:
                        reds.pop(number, None)
    return reds
