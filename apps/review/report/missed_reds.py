"""Each injured red who was not taken to a trauma center, and why."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from apps.allocation import Basis, Row
from apps.core.care import TRAUMA_CENTER_LEVELS, Capability, Need
from apps.core.counts import Triage
from apps.core.text import listing
from apps.incidents import events
from apps.incidents.models import Incident, Patient
from apps.review.history.record import Entry
from apps.review.history.trips import Trip
from apps.review.report.figures import Figures

CENTERS_NAMED = 3
FEW = 3
CHOSEN_BY = {
    Basis.OVERRIDE: "Control chose it by override.",
    Basis.REQUESTED: "The scene asked for it.",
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
    way: str = "left the scene for another hospital"

    @property
    def are_many(self) -> bool:
        return len(self.numbers) > FEW


def missed_reds(figures: Figures) -> list[Missed]:
    """Those who were sent there come first, since somebody chose it."""
    injured = _injured(figures)
    sent = [*_sent(figures, injured)]
    counted = {number for each in sent for number in each.numbers}
    return [*sent, *_not_sent(figures, injured - counted)]


def by_way(missed: list[Missed]) -> str:
    ways = Counter[str]()
    for each in missed:
        ways[each.way] += len(each.numbers)
    return f"{listing(f'{count} {way}' for way, count in ways.items())}."


def _injured(figures: Figures) -> set[int]:
    incident = figures.incident
    if incident.kind == Incident.Kind.TRAUMA:
        return set(range(1, incident.last_patient + 1))
    return {
        number
        for entry in figures.record.entries
        if isinstance(load := entry.happening, events.LoadAssigned)
        for number, patient in zip(load.numbers, load.patients, strict=False)
        if Need.TRAUMA in patient.needs
    }


def _sent(figures: Figures, injured: set[int]) -> Iterator[Missed]:
    for trip in figures.placed:
        reds = [n for n, color in trip.colors.items() if color is Triage.RED and n in injured]
        if reds and not trip.to_trauma_center:
            doubt = " (never marked as departed)" if figures.never_left(trip) else ""
            yield Missed(
                numbers=reds,
                at=trip.left_at,
                entry=trip.decided,
                came_by=trip.unit + doubt,
                hospital=figures.record.name(trip.decision.destination),
                level=trip.row.level if trip.row else None,
                why=" ".join(_why(trip)),
                reason=figures.record.note(trip.decided.happening),
            )


def _why(trip: Trip) -> Iterator[str]:
    decision = trip.decision
    if trip.entered_afterward:
        yield "It was entered afterward, so no advice was asked."
        return
    if chosen_by := CHOSEN_BY.get(decision.basis):
        yield chosen_by
    best = decision.advice[0] if decision.advice else None
    if best and best.allowed and best.hospital != decision.destination:
        yield f"The advice was {best.name}."
    chosen = [each for each in decision.advice if each.hospital == decision.destination]
    warned = [text for each in chosen for text in each.warnings if "trauma center" in text]
    yield from warned or [_centers_then(trip)]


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
    nearest = {row.name: _state(row, trip) for row in centers[:CENTERS_NAMED]}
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
    grouped: dict[tuple[str, str], dict[int, Entry]] = defaultdict(dict)
    for number, (hospital, entry) in _reds_by_other_ways(figures).items():
        trip = rode.get(number)
        where = (trip.decision.destination if trip else hospital) or ""
        if number in injured and where in rows and not rows[where].offers(Capability.TRAUMA):
            grouped[where, trip.unit if trip else ""][number] = entry
    for (hospital, unit), reds in grouped.items():
        first = next(iter(reds.values()))
        yield Missed(
            numbers=sorted(reds),
            at=first.at,
            entry=first,
            came_by=unit or "Walk-in",
            hospital=rows[hospital].name,
            level=rows[hospital].level,
            why="Became red after leaving the scene." if unit else "Came without an ambulance.",
            way="became red later" if unit else "walked in elsewhere",
        )


def _reds_by_other_ways(figures: Figures) -> dict[int, tuple[str | None, Entry]]:
    """By number: the hospital that each walked in at, if they did, and when they were red."""
    reds: dict[int, tuple[str | None, Entry]] = {}
    for entry in figures.record.entries:
        match entry.happening:
            case events.WalkInsArrived(hospital=hospital, counts=counts, numbers=numbers):
                reds |= dict.fromkeys(numbers[: counts.red], (hospital, entry))
            case events.Retriaged(triage=Triage.RED) as patient:
                is_walk_in = patient.status == Patient.Status.WALK_IN
                reds[patient.number] = (patient.hospital if is_walk_in else None), entry
            case events.Retriaged(triage=Triage.BLACK):
                pass  # A red who died there is still one to look at.
            case events.Retriaged(number=number) | events.PatientWithdrawn(number=number):
                reds.pop(number, None)
    return reds
