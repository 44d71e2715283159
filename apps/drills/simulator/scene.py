"""The simulated Med Com: it follows the script, sees each load off, and ends the incident."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial

from apps.accounts.actors import Actor, Role
from apps.core import clock
from apps.core.counts import Counts
from apps.core.refusals import Refusal
from apps.drills.replay import play
from apps.drills.scenario import Step
from apps.drills.simulator.cast import Cast, Move
from apps.drills.worksheet import request_for
from apps.incidents import actions
from apps.incidents.models import Incident, Load
from apps.incidents.queries.census import Census
from apps.notifications import addresses
from apps.regions.models import Hospital

LOADING_MINUTES = 1
# A step this late was held up, and those behind it should not all follow in a rush.
HELD_UP = timedelta(seconds=3)


def moves(cast: Cast) -> Iterator[Move]:
    incident, simulation, med_com = cast.incident, cast.simulation, cast.scene
    if med_com is None:
        return
    under_way = list(incident.loads.under_way())
    for load in under_way:
        yield _see_off(cast, med_com, load)
    if incident.ended_at or real_incident_in(incident.region_id):
        return
    if incident.progress_at:
        report = partial(actions.report_progress, med_com, incident, text="Transport goes on.")
        yield Move(incident.progress_at - timedelta(seconds=30), report)
    if Census(incident).is_in_doubt:
        yield Move(simulation.last_step_at, partial(_count, cast, med_com))
    script, played = simulation.script, simulation.steps_played
    if played < len(script):
        since = script[played].minute - (script[played - 1].minute if played else 0)
        at = simulation.after(simulation.last_step_at, minutes=since)
        yield Move(at, partial(_play_step, cast, med_com, script[played], at))
    elif all(load.departed_at for load in under_way):
        benchmarks = incident.plan.benchmarks
        if benchmarks and benchmarks[-1] not in incident.benchmarks:
            reach = partial(actions.reach_benchmark, med_com, incident, benchmark=benchmarks[-1])
            yield Move(simulation.last_step_at, reach)
        elif not under_way:
            yield Move(simulation.last_step_at, partial(actions.end, med_com, incident))


def real_incident_in(region_id: str) -> bool:
    return Incident.objects.live().filter(region=region_id, drill=False).exists()


def _count(cast: Cast, med_com: Actor) -> None:
    """Those who are still at the scene are those of the loads still to come."""
    simulation, incident = cast.simulation, cast.incident
    loads = [step.load for step in simulation.script[simulation.steps_played :] if step.load]
    waiting = [request_for(load, simulation.scenario.incident, incident.plan) for load in loads]
    actions.count_at_scene(med_com, incident, counts=sum((r.counts for r in waiting), Counts()))


def _see_off(cast: Cast, med_com: Actor, load: Load) -> Move:
    """A transfer's crew is made up too, and speaks for the hospital at each end."""
    sender = receiver = med_com
    if load.origin_id:
        sender = cast.stand_in(load.unit, Role.RECEIVER, load.origin_id)
        receiver = cast.stand_in(load.unit, Role.RECEIVER, load.destination_id or "")
    if not load.departed_at:
        at = cast.simulation.after(load.assigned_at, minutes=LOADING_MINUTES)
        return Move(at, partial(actions.depart, sender, cast.incident, load=load))
    # Its hospital has the first chance to say so. After that the crew does, by radio.
    at = cast.arrival_of(load) + timedelta(seconds=cast.timers.acknowledge_seconds)
    return Move(at, partial(actions.arrive, receiver, cast.incident, load=load))


def _play_step(cast: Cast, med_com: Actor, step: Step, at: datetime) -> None:
    """A step is passed over if it is a person's to take, or if people have made it impossible."""
    with suppress(Refusal):
        if step.hospital is None:
            play(step, med_com, cast.incident)
        else:
            hospital = Hospital.objects.by_id(step.hospital)
            # Made-up walk-ins come through no door, so nobody there could count them.
            if step.walk_ins or addresses.receiver(hospital.pk) not in cast.people:
                play(step, cast.stand_in(hospital.name, Role.RECEIVER, hospital.pk), cast.incident)
    simulation, now = cast.simulation, clock.now()
    simulation.steps_played += 1
    simulation.last_step_at = now if now - at > HELD_UP else at
    simulation.save(update_fields=["steps_played", "last_step_at"])
