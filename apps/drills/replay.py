"""Plays a scenario through the real actions, as fast as they go."""

from datetime import timedelta

from django.db import transaction

from apps.accounts.actors import Actor, Role
from apps.core import clock
from apps.core.counts import Counts
from apps.core.refusals import Refusal
from apps.drills.scenario import Scenario, Step, Tally
from apps.incidents import actions
from apps.incidents.models import Incident, Load
from apps.notifications import addresses
from apps.notifications.inboxes import last_numbers
from apps.plans import Plan
from apps.regions.models import Hospital, Region
from apps.regions.places import Place

CONTROL_ID = "replay-control"


@transaction.atomic
def replay(scenario: Scenario, plan: Plan) -> list[Load]:
    """Return the loads, in order. It needs an empty database, and leaves it empty."""
    start = clock.now()
    control = Actor(name="replay", role=Role.CONTROL, region_id="replay", hospital_id=CONTROL_ID)
    with clock.set_to(start):
        incident = _activate(control, scenario, _without_reminders(plan))
    for number, step in enumerate(scenario.timeline, start=1):
        with clock.set_to(start + timedelta(minutes=step.minute)):
            actions.tick()
            try:
                _free_the_unit(step, control, incident)
                play(step, control, incident)
            except Refusal as refusal:
                raise Refusal(f"timeline[{number}]: {refusal}") from None
    loads = list(incident.loads.in_full().order_by("pk"))
    transaction.set_rollback(True)
    return loads


def play(step: Step, actor: Actor, incident: Incident) -> None:
    hospital = Hospital.objects.by_id(step.hospital) if step.hospital else None
    if step.tally and hospital:
        report(actor, incident, hospital, step.tally)
    elif step.walk_ins and step.walk_ins.counts.total:
        actions.report_walk_ins(actor, incident, hospital=hospital, counts=step.walk_ins.counts)
    elif step.closed:
        reason, lost = step.closed.reason, step.closed.lost
        actions.close(actor, incident, hospital=hospital, reason=reason, lost=lost)
    elif step.reopened:
        actions.reopen(actor, incident, hospital=hospital, lost=step.reopened.lost)
    elif step.estimate:
        actions.update_estimate(actor, incident, estimate=step.estimate.checked())
    elif step.load:
        actions.send_load(actor, incident, **step.load.model_dump(exclude={"went_to"}))


def report(actor: Actor, incident: Incident, hospital: Hospital, tally: Tally) -> None:
    """A scenario's hospitals are attentive: a tally allows for every load sent so far."""
    more = tally.counts
    if tally.in_all:
        there = incident.patients.filter(surge__hospital=hospital).values_list("triage", flat=True)
        more = (more - Counts.of(there)).at_least_zero()
    inbox = addresses.receiver(hospital.pk)
    seen = last_numbers([inbox]).get(inbox)
    actions.report_tally(actor, incident, hospital=hospital, tally=more, seen=seen)


def _without_reminders(plan: Plan) -> Plan:
    """Nobody is there to be reminded, and no reminder bears on a destination."""
    put_off = {"acknowledge_seconds": 86_400, "late_minutes": 1_440, "progress_minutes": 0}
    return plan.model_copy(update={"timers": plan.timers.model_copy(update=put_off)})


def _free_the_unit(step: Step, control: Actor, incident: Incident) -> None:
    """A unit that comes back for more has left with its earlier load."""
    if step.load:
        for load in incident.loads.filter(unit__iexact=step.load.unit, status=Load.Status.ASSIGNED):
            actions.depart(control, incident, load=load, at=load.assigned_at)


def _activate(control: Actor, scenario: Scenario, plan: Plan) -> Incident:
    scene = scenario.incident
    for site in scenario.hospitals:
        site.as_hospital().save(force_insert=True)
    region = Region.objects.create(slug="replay", name="Replay", timezone="UTC")
    region.hospitals.set(Hospital.objects.all())
    where = {"latitude": scene.latitude, "longitude": scene.longitude}
    region.set_chain(
        [Hospital.objects.create(id=CONTROL_ID, name="Control", receives=False, **where)]
    )
    return actions.activate(
        control,
        region=region,
        plan=plan,
        place=Place(name="", position=scene.position),
        estimate=scene.estimate.checked(),
        name=scene.name,
        kind=scene.kind,
        contaminated=scene.contaminated,
        travel={site.id: site.minutes.given for site in scenario.hospitals},
    )
