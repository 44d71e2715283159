"""An incident's record as a scenario. No name, tag, age, unit or free text goes into it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from apps.allocation import Row, Source
from apps.core import limits
from apps.core.care import Capability
from apps.core.counts import Counts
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
    """Canceled loads are left out, and each patient has the color that they left with.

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
            "timeline": story.steps,
        }
    )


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
        events.WalkInsArrived,
        events.LoadAssigned,
        events.LoadDiverted,
        events.LoadCanceled,
    )

    def __init__(self, incident: Incident) -> None:
        self.minute = 0.0
        self.steps: list[Data] = []
        self.first_estimate: Data = {}
        self.rows: dict[str, Row] = {}
        self.defaults: dict[str, Counts] = {}
        self._contaminated = incident.contaminated
        self._loads: dict[int, Data] = {}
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
            case events.TallyReported(hospital=hospital, tally=tally, known=known):
                self._set_capacity(hospital, tally + known - self.rows[hospital].elsewhere)
            case events.WalkInsArrived(hospital=hospital, counts=counts):
                self._add(walk_ins={"hospital": hospital, **counts.as_dict()})
            case events.LoadAssigned():
                self._follow(happening.decision.sheet)
                self._loads[happening.load] = self._add(load=self._vehicle(happening))
            case events.LoadDiverted(load=load, decision=decision):
                self._loads[load]["load"]["went_to"] = decision.destination
            case events.LoadCanceled(load=load):
                self.steps.remove(self._loads[load])

    def _add(self, **what: Data) -> Data:
        self.steps.append({"minute": self.minute, **what})
        return self.steps[-1]

    def _follow(self, rows: tuple[Row, ...]) -> None:
        for row in rows:
            former, self.rows[row.id] = self.rows.get(row.id), row
            if row == former:
                continue
            if row.source is Source.REPORTED:
                self._set_capacity(row.id, row.capacity - row.elsewhere)
            else:
                self.defaults[row.id] = (row.tally - row.elsewhere).at_least_zero()
            outages: set[Capability | None] = {*row.lost, *([None] if row.closed else [])}
            for lost in sorted(outages ^ self._outages[row.id], key=str):
                kind = "closed" if lost in outages else "reopened"
                self._add(**{kind: {"hospital": row.id, "lost": lost}})
            self._outages[row.id] = outages

    def _set_capacity(self, hospital: str, capacity: Counts) -> None:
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
            "patients": [
                {"triage": each.triage.value}
                | ({"needs": sorted(need.value for need in each.needs)} if each.needs else {})
                | ({"deconned": not each.contaminated} if self._contaminated else {})
                for each in load.patients
            ],
            "requested": load.decision.requested,
            "went_to": load.decision.destination,
        }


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
            for way, minutes in asdict(row.minutes).items()
        },
    }
