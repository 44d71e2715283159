"""A scenario's sheet, kept in memory, with every receiving hospital on it from the start."""

from dataclasses import replace
from typing import cast

from apps.allocation import Casualty, Minutes, Request, Row, Source
from apps.core.care import Need
from apps.core.counts import Counts, Triage
from apps.core.refusals import Refusal
from apps.drills.scenario import Person, Scenario, Scene, Site, Step, Vehicle
from apps.incidents.actions.roster import PatientDetails, in_our_words
from apps.incidents.queries.sheet import nearness
from apps.plans import Plan
from apps.regions.models import hospital_key


class Worksheet:
    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        rows = [
            row_for(site, scenario.incident, plan) for site in scenario.hospitals if site.receives
        ]
        self.rows = {hospital_key(row.id): row for row in sorted(rows, key=nearness)}
        self.changes: list[str] = list(self.rows)  # The key of each row, each time it changes.
        self._shares, self._gone = plan.shares, Counts()
        self._estimate = scenario.incident.estimate.checked()

    @property
    def reds_waiting(self) -> bool:
        return self._estimate.waiting(self._shares, gone=self._gone, dead=0).red > 0

    def note(self, step: Step) -> None:
        """Take in what a hospital or the scene says in this step."""
        if step.estimate:
            self._estimate = step.estimate.checked()
        key = hospital_key(step.hospital or "")
        if step.hospital is None or key not in self.rows:
            return
        row = self.rows[key]
        if tally := step.tally:
            known = Counts() if tally.in_all else row.patients
            row = replace(row, excess=known - (row.capacity - row.backlog))
            row = replace(row, source=Source.REPORTED, heard=True, tally=tally.counts, known=known)
            row = replace(row, closed=row.closed and not row.remaining.at_least_zero().total)
        elif step.walk_ins:
            row = replace(row, walk_ins=row.walk_ins + step.walk_ins.counts)
        elif step.closed and step.closed.lost:
            row = replace(row, lost=row.lost | {step.closed.lost})
        elif step.closed:
            row = replace(row, closed=True, heard=True)
        elif step.reopened and step.reopened.lost:
            row = replace(row, lost=row.lost - {step.reopened.lost})
        elif step.reopened:
            row = replace(row, closed=False)
        self._put(row)

    def send(self, load: Request, row: Row) -> None:
        self._gone += load.counts
        self._put(replace(row, sent=row.sent + load.counts, last_turn=len(self.changes)))

    def _put(self, row: Row) -> None:
        self.changes.append(key := hospital_key(row.id))
        self.rows[key] = row


def row_for(site: Site, scene: Scene, plan: Plan) -> Row:
    """A hospital's row before it has answered."""
    hospital = site.as_hospital()
    miles = scene.position.miles_to(hospital.position)
    estimate, given = Minutes.estimated(miles, plan.travel), site.minutes.given
    air, inventory = given.get("air"), hospital.inventory if plan.tally.use_inventory else None
    return Row(
        id=site.id,
        name=site.name,
        miles=round(miles, 2),
        minutes=Minutes(given.get("ground", estimate.ground), estimate.air if air is None else air),
        trauma_level=site.trauma_level,
        children_only=site.children_only,
        capabilities=hospital.capabilities,
        source=Source.PENDING,
        tally=plan.tally.at_level(site.trauma_level) if inventory is None else inventory,
    )


def request_for(vehicle: Vehicle, scene: Scene, plan: Plan) -> Request:
    patients = tuple(_casualty(person, scene, plan) for person in vehicle.patients)
    return Request(vehicle.mode, patients, vehicle.requested and hospital_key(vehicle.requested))


def _casualty(person: Person, scene: Scene, plan: Plan) -> Casualty:
    said = in_our_words(cast(PatientDetails, person.model_dump()), plan.words)
    if said["triage"] == Triage.BLACK:
        raise Refusal("A black tag is not transported.")
    needs = {Need(need) for need in said["needs"]}
    if person.age is not None and person.age < plan.destinations.child_under:
        needs.add(Need.PEDIATRIC)
    contaminated = scene.contaminated and not person.deconned
    return Casualty(Triage(said["triage"]), frozenset(needs), contaminated)
