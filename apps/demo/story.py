"""The demo's incidents: yesterday's, today's, and any that the visitor activates."""

from datetime import timedelta
from typing import Any

from django.db import transaction

from apps.core import clock
from apps.core.geography import Position
from apps.demo.region import ST_CLARE
from apps.drills.inventing import MOST_PATIENTS, invent
from apps.drills.scenario import Scenario
from apps.drills.simulator import play_in_the_past, simulate, start_drill
from apps.incidents.models import Incident
from apps.plans import Plan, built_in
from apps.regions.models import Hospital, Region
from apps.regions.places import Place

DUPONT = Place("DuPont, WA", Position(47.082, -122.676))
NISQUALLY = Place("Nisqually, WA", Position(47.059, -122.696))
SEED = 1
SPEED = 40


@transaction.atomic
def play_yesterday(region: Region) -> None:
    """At real speed and on the plan's real timers, so that its report reads like a real one."""
    plan = region.plan.model_copy(update={"timers": built_in("thurston-county").timers})
    scenario = _with_one_silent(plan, NISQUALLY, patients=24, name="Bus rollover on I-5")
    with clock.set_to(clock.now() - timedelta(days=1)):
        simulation = start_drill(
            region, scenario, place=NISQUALLY.name, seed=SEED, speed=1, taking_part=[]
        )
    play_in_the_past(simulation)


@transaction.atomic
def start_unless_running(region: Region) -> Incident:
    if running := region.incidents.live().last():
        return running
    scenario = _with_one_silent(region.plan, DUPONT, patients=40, name="Train derailment")
    return start_drill(
        region, scenario, place=DUPONT.name, seed=SEED, speed=SPEED, taking_part=None
    ).incident


def join_in(**signal: Any) -> None:
    """Play the other parts of an incident that the visitor has activated."""
    for incident in Incident.objects.live().filter(simulation=None):
        scenario = invent(
            list(Hospital.objects.filter(receives=True)),
            plan=incident.plan,
            place=Place(incident.place, incident.position),
            patients=max(1, min(incident.estimate.total, MOST_PATIENTS)),
            kind=incident.kind,
            seed=incident.pk,
        )
        simulate(incident, scenario, seed=incident.pk, speed=SPEED, taking_part=None)


def _with_one_silent(plan: Plan, place: Place, *, patients: int, name: str) -> Scenario:
    hospitals = list(Hospital.objects.filter(receives=True))
    scenario = invent(
        hospitals, plan=plan, place=place, patients=patients, kind="trauma", seed=SEED, name=name
    )
    timeline = tuple(step for step in scenario.timeline if step.hospital != ST_CLARE)
    return scenario.model_copy(update={"timeline": timeline})
