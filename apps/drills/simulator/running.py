"""Starting a simulation, and taking its turns. All its state is in rows, so any process may."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction

from apps.accounts.actors import Actor, Role
from apps.core import clock
from apps.core.refusals import Conflict, Refusal
from apps.core.text import listing
from apps.drills.compare import with_requests
from apps.drills.models import Simulation
from apps.drills.scenario import Scenario, Site
from apps.drills.simulator import scene, stand_ins
from apps.drills.simulator.cast import Cast, Move, med_com
from apps.incidents import actions
from apps.incidents.models import Incident
from apps.regions.models import Hospital, Region, hospital_key
from apps.regions.places import Place

# The clock that gives the simulator its turn also rings real alarms, and must not wait long.
MOVES_A_TICK = 6
PAST_TICK = timedelta(minutes=1)


@transaction.atomic
def start_drill(
    region: Region,
    scenario: Scenario,
    *,
    place: str,
    seed: int,
    speed: int,
    taking_part: Sequence[Hospital] | None,
) -> Simulation:
    """The simulated scene asks for control: first of a site that is taking part, if any is."""
    # The lock makes one drill of a double click.
    Region.objects.select_for_update(no_key=True).get(pk=region.pk)
    if scene.real_incident_in(region.pk):
        raise Conflict(f"A real incident is open in {region}. Run the drill after it has ended.")
    if Incident.objects.live().filter(region=region, simulation__isnull=False).exists():
        raise Conflict("A simulated drill is running already. Stop it first.")
    list(with_requests(scenario, scenario.plan))  # Refuses now what would be refused midway.
    told = scenario.incident
    chain = region.chain()
    incident = actions.activate(
        med_com(region.pk, scenario.plan),
        region=region,
        plan=scenario.plan,
        place=Place(place, told.position),
        estimate=told.estimate.checked(),
        name=told.name,
        kind=told.kind,
        contaminated=told.contaminated,
        drill=True,
        travel={hospital.pk: site.minutes.given for site, hospital in _on_the_list(scenario)},
        control=next((each for each in taking_part or () if each in chain), None),
    )
    return simulate(incident, scenario, seed=seed, speed=speed, taking_part=taking_part)


def _on_the_list(scenario: Scenario) -> list[tuple[Site, Hospital]]:
    keys = [hospital_key(site.id) for site in scenario.hospitals]
    found = Hospital.objects.in_bulk(keys, field_name="key")
    if unknown := [site.name for site in scenario.hospitals if hospital_key(site.id) not in found]:
        raise Refusal(f"The scenario has hospitals that are not on the list: {listing(unknown)}.")
    return [(site, found[key]) for site, key in zip(scenario.hospitals, keys, strict=True)]


@transaction.atomic
def simulate(
    incident: Incident,
    scenario: Scenario,
    *,
    seed: int,
    speed: int,
    taking_part: Sequence[Hospital] | None,
) -> Simulation:
    if not incident.drill:
        raise Conflict(f"{incident} is real, and only a drill can be simulated.")
    simulation = Simulation.objects.create(
        incident=incident,
        scenario_json=scenario.model_dump_json(exclude_unset=True),
        seed=seed,
        speed=speed,
        taking_part=None if taking_part is None else [each.pk for each in taking_part],
        last_step_at=clock.now(),
    )
    stand_ins.leave_in_peace(Cast(simulation))
    return simulation


def stop_drill(simulation: Simulation, *, by: str) -> None:
    """End the incident in that person's name. Loads on the road still arrive."""
    incident = simulation.incident
    actions.end(Actor(by, Role.SCENE, incident.region_id), incident)


def play_drills(**signal: Any) -> None:
    for simulation_id in list(Simulation.objects.filter(running=True).values_list("pk", flat=True)):
        for _ in range(MOVES_A_TICK):
            next_at = _take_turn(simulation_id)
            if next_at is None or next_at > clock.now():
                break


def play_in_the_past(simulation: Simulation) -> None:
    """Play a drill that was started long enough ago to its end, without waiting."""
    moment = simulation.last_step_at
    while True:
        with clock.set_to(moment):
            actions.tick()
            next_at = _take_turn(simulation.pk)
        if next_at is None:
            return
        moment = min(next_at, moment + PAST_TICK)


@transaction.atomic
def _take_turn(simulation_id: int) -> datetime | None:
    """Make the first move that is due, and say when to look again.

    One move to a transaction: the locks of a second action would be taken out of order.
    """
    free = Simulation.objects.select_for_update(skip_locked=True)
    simulation = free.filter(pk=simulation_id).first()
    if simulation is None:
        return None
    cast, now = Cast(simulation), clock.now()
    planned = sorted([*stand_ins.moves(cast), *scene.moves(cast)], key=lambda move: move.at)
    has_moved = any(_attempt(move) for move in planned if move.at <= now)
    stand_ins.leave_in_peace(cast)
    if has_moved:
        return now
    next_at = next((move.at for move in planned if move.at > now), None)
    if next_at is None and cast.incident.ended_at and not cast.incident.loads.under_way().exists():
        Simulation.objects.filter(pk=simulation_id).update(running=False)
    return next_at


def _attempt(move: Move) -> bool:
    """A person may have got there first."""
    with suppress(Refusal):
        move.make()
        return True
    return False
