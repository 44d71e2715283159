"""An incident's record as a scenario. No name, tag, age, unit or free text goes into it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from apps.allocation import Casualty, Row, Source
from apps.core import limits
from apps.core.care import Capability
from apps.core.counts import Counts, Triage
from apps.core.refusals import Conflict
from apps.drills.scenario import Scenario
from apps.incidents import events
from apps.incidents.models import Event, Incident
from apps.regions.models import Hospital

# About half a mile: a scene may be someone's home. Travel times are exported as they were.
SCENE_DECIMALS = 2
FACILITIES = ("pediatric", "burn", "obstetric", "neuro", "helipad", "decon")

Data = dict[str, Any]


def scenario_of(incident: Incident, record: Iterable[Event] | None = None) -> Scenario:
    """Its corrected facts: canceled loads and withdrawn walk-ins are left out. So are transfers,
    but for the places that they took and freed.

    A caller that has read the `record` already passes it, since reading takes most of the time.
    """
    story = _Story(incident)
    if record is None:
        record = incident.events.filter(kind__in=[each.kind for each in _Story.READS]).iterator()
    for event in record:
        elapsed = (event.at - incident.started_at).total_seconds() / 60
        story.minute = max(story.minute, round(elapsed, 2))
        story.read(event.happening)
    if not story.rows:
        raise Conflict(f"{incident} has no hospital on its sheet, so it makes no scenario.")
    hospitals = Hospital.objects.in_bulk(list(story.rows))
    return Scenario.model_validate(
        {
            "plan": incident.plan,
            "incident": {
                "name": f"{incident.kind.capitalize()} incident",
                "kind": incident.kind,
                "contaminated": incident.contaminated,
                "latitude": round(incident.latitude, SCENE_DECIMALS),
                "longitude": round(incident.longitude, SCENE_DECIMALS),
                "estimate": story.first_estimate,
            },
            "hospitals": [
                _site(row, hospitals[row.id], story.defaults.get(row.id))
                for row in story.rows.values()
            ],
            "timeline": [step for step in story.steps if story.stands(step)],
        }
    )


@dataclass
class _Transfer:
    origin: str
    destination: str | None
    counts: Counts
    canceled: bool = False


class _Story:
    """The timeline so far.

    Each decision holds the sheet that it was made on. Following those sheets also catches what
    this record has no event for: a closure that expired, or places that another incident took.
    """

    READS = (
        events.Activated,
        events.Estimated,
        events.Polled,
        events.TallyReported,
        events.TallyCorrected,
        events.TallyWithdrawn,
        events.WalkInsArrived,
        events.LoadAssigned,
        events.LoadDiverted,
        events.LoadCanceled,
        events.LoadCorrected,
        events.LoadUndone,
        events.TransferAssigned,
        events.PatientWithdrawn,
        events.PatientRestored,
    )

    def __init__(self, incident: Incident) -> None:
        self.minute = 0.0
        self.steps: list[Data] = []
        self.first_estimate: Data = {}
        self.rows: dict[str, Row] = {}
        self.defaults: dict[str, Counts] = {}
        self._canceled: set[int] = set()  # The ids of steps.
        self._contaminated = incident.contaminated
        self._loads: dict[int, Data] = {}
        self._transfers: dict[int, _Transfer] = {}
        self._walk_ins: dict[int, tuple[Data, Triage]] = {}  # By number: the step, and the color.
        self._capacity: dict[str, Counts] = {}
        self._outages: dict[str, set[Capability | None]] = defaultdict(set)

    def read(self, happening: events.Happening) -> None:
        match happening:
            case events.Activated(estimate=estimate):
                self.first_estimate = asdict(estimate)
            case events.Estimated(estimate=estimate):
                self._add(estimate=asdict(estimate))
            case events.Polled(rows=rows):
                self._follow(rows)
            case (events.TallyReported() | events.TallyCorrected()) as it:
                elsewhere = self.rows[it.hospital].elsewhere
                self._set_capacity(it.hospital, it.tally + it.known - elsewhere)
            case events.TallyWithdrawn(hospital=hospital, tally=tally):
                self._set_capacity(hospital, tally - self.rows[hospital].elsewhere)
            case events.WalkInsArrived(hospital=hospital, counts=counts, numbers=numbers):
                step = self._add(walk_ins={"hospital": hospital, **counts.as_dict()})
                came = [(step, color) for color, count in counts.items() for _ in range(count)]
                self._walk_ins |= dict(zip(numbers, came, strict=False))
            case events.PatientWithdrawn(number=number) if number in self._walk_ins:
                step, color = self._walk_ins[number]
                step["walk_ins"][color] -= 1
            case events.PatientRestored(number=number) if number in self._walk_ins:
                step, color = self._walk_ins[number]
                step["walk_ins"][color] += 1
            case events.LoadAssigned():
                self._follow(happening.decision.sheet)
                self._loads[happening.load] = self._add(load=self._vehicle(happening))
            case events.TransferAssigned(load=load, origin=origin, decision=decision):
                counts = Counts.of(each.triage for each in happening.patients)
                self._transfers[load] = _Transfer(origin, decision.destination, counts)
            case _ if (load := getattr(happening, "load", 0)) in self._loads:
                self._amend(self._loads[load], happening)
            case _ if (load := getattr(happening, "load", 0)) in self._transfers:
                self._amend_transfer(self._transfers[load], happening)

    def stands(self, step: Data) -> bool:
        is_empty = "load" in step and not step["load"]["patients"]
        return not is_empty and id(step) not in self._canceled

    def _amend(self, step: Data, happening: events.Happening) -> None:
        match happening:
            case events.LoadDiverted(decision=decision):
                step["load"]["went_to"] = decision.destination
            case events.LoadCorrected(mode=mode, patients=patients):
                step["load"] |= {"mode": mode, "patients": self._people(patients)}
            case events.LoadCanceled():
                self._canceled.add(id(step))
            case events.LoadUndone(step="canceled"):
                self._canceled.discard(id(step))

    def _amend_transfer(self, transfer: _Transfer, happening: events.Happening) -> None:
        match happening:
            case events.LoadDiverted(decision=decision):
                transfer.destination = decision.destination
            case events.LoadCanceled() | events.LoadUndone(step="canceled"):
                transfer.canceled = isinstance(happening, events.LoadCanceled)

    def _add(self, **what: Data) -> Data:
        self.steps.append({"minute": self.minute, **what})
        return self.steps[-1]

    def _follow(self, rows: tuple[Row, ...]) -> None:
        for row in rows:
            former, self.rows[row.id] = self.rows.get(row.id), row
            if row is former or row == former:  # Most are the very same, which is quicker to see.
                continue
            if row.source is Source.REPORTED:
                self._set_capacity(row.id, row.capacity - row.elsewhere - row.held)
            else:
                self.defaults[row.id] = (row.tally - row.elsewhere).at_least_zero()
            outages: set[Capability | None] = set(row.lost)
            if row.closed or not row.receives:
                outages.add(None)
            for lost in sorted(outages ^ self._outages[row.id], key=str):
                kind = "closed" if lost in outages else "reopened"
                self._add(**{kind: {"hospital": row.id, "lost": lost}})
            self._outages[row.id] = outages

    def _set_capacity(self, hospital: str, capacity: Counts) -> None:
        for each in self._transfers.values():
            if not each.canceled and hospital in {each.origin, each.destination}:
                capacity += each.counts if hospital == each.origin else Counts() - each.counts
        capacity = Counts(*(max(0, min(count, limits.TALLY)) for _, count in capacity.items()))
        if capacity != self._capacity.get(hospital):
            self._capacity[hospital] = capacity
            self._add(tally={"hospital": hospital, **capacity.as_dict(), "in_all": True})
            # Any room reopens a hospital, so the next sheet must say if it is closed after all.
            if capacity.total and None in self._outages[hospital]:
                self._outages[hospital].remove(None)
                self._add(reopened={"hospital": hospital})

    def _vehicle(self, load: events.LoadAssigned) -> Data:
        return {
            "unit": f"Unit {len(self._loads) + 1}",
            "mode": load.mode,
            "patients": self._people(load.patients),
            "requested": load.decision.requested,
            "went_to": load.decision.destination,
        }

    def _people(self, patients: Iterable[Casualty]) -> list[Data]:
        return [
            {"triage": each.triage.value}
            | ({"needs": sorted(need.value for need in each.needs)} if each.needs else {})
            | ({"deconned": not each.contaminated} if self._contaminated else {})
            for each in patients
            if each.triage is not Triage.BLACK
        ]


def _site(row: Row, hospital: Hospital, default: Counts | None) -> Data:
    """The hospital as the sheet had it, which may not be as the list has it now."""
    return {
        "id": row.id,
        "name": row.name,
        "latitude": hospital.latitude,
        "longitude": hospital.longitude,
        "trauma_level": row.trauma_level,
        "children_only": row.children_only,
        **{name: name in row.capabilities for name in FACILITIES},
        **{f"inventory_{color}": count for color, count in (default.items() if default else ())},
        "minutes": {
            way: minutes and min(minutes, limits.TRAVEL_MINUTES)
            for way, minutes in {"ground": row.minutes.ground, "air": row.minutes.air}.items()
        },
    }
