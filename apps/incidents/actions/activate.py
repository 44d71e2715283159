from collections.abc import Mapping
from dataclasses import asdict
from datetime import datetime

from django.conf import settings
from django.db import transaction

from apps.accounts.actors import Actor, Role
from apps.allocation.estimate import Estimate
from apps.core import clock, limits
from apps.core.refusals import Conflict, Refusal
from apps.incidents import access, events, wording
from apps.incidents.actions.control import ask, take_control
from apps.incidents.actions.estimate import check_level, expect_progress
from apps.incidents.actions.locate import locate
from apps.incidents.actions.poll import poll_by_plan
from apps.incidents.change import Change, action
from apps.incidents.models import Incident
from apps.notifications.models import Kind
from apps.plans import Plan
from apps.regions.models import Hospital, Region
from apps.regions.places import Place


@transaction.atomic
def activate(
    actor: Actor,
    *,
    region: Region,
    place: Place | None,
    estimate: Estimate,
    name: str = "",
    kind: str = Incident.Kind.TRAUMA,
    description: str = "",
    contaminated: bool = False,
    drill: bool = False,
    level: int | None = None,
    control: Hospital | None = None,
    plan: Plan | None = None,
    travel: Mapping[str, Mapping[str, int | None]] | None = None,
    call_back_at: datetime | None = None,
) -> Incident:
    """Open an incident and start its poll. With no place, it is taken to be at the control site."""
    access.require_may_activate(actor, region)
    plan = plan or region.plan
    check_level(plan, level)
    sites = region.chain()
    chain = _in_order_of_asking(actor, region, sites, first=control)
    position = place.position if place else chain[0].position
    where = place.name if place else ""
    title = f"{kind.capitalize()} at {where}" if where else f"{kind.capitalize()} incident"
    incident = Incident.objects.create(
        region=region,
        name=name or title[: limits.NAME_LENGTH],
        kind=kind,
        description=description,
        contaminated=contaminated,
        drill=drill or settings.DRILLS_ONLY,
        place=where,
        located=place is not None,
        latitude=position.latitude,
        longitude=position.longitude,
        started_at=clock.now(),
        plan_json=plan.model_dump_json(),
        timezone=region.timezone,
        chain=[site.pk for site in chain],
        primary=sites[0],
        estimated=asdict(estimate),
        declared_level=level,
        travel=travel or {},
        call_back_at=call_back_at,
    )
    return _begin(actor, incident, first=chain[0])


def _in_order_of_asking(
    actor: Actor, region: Region, chain: list[Hospital], *, first: Hospital | None
) -> list[Hospital]:
    if not chain:
        raise Conflict(f"{region} has no control chain yet. Its administrator must set one.")
    if first and first not in chain:
        raise Refusal(f"{first} is not in the control chain of {region}.", field="control")
    if first and actor.role is Role.CONTROL and first.pk != actor.hospital_id:
        raise Refusal("Control activates for itself. Hand over afterward.", field="control")
    first_id = first.pk if first else actor.hospital_id
    return sorted(chain, key=lambda site: site.pk != first_id)


@action(by=(access.Part.CHAIN, access.Part.SCENE))
def _begin(change: Change, *, first: Hospital) -> Incident:
    incident = change.incident
    change.record(
        events.Activated(
            name="",
            incident_kind=incident.kind,
            latitude=incident.latitude,
            longitude=incident.longitude,
            place="",
            estimate=incident.estimate,
            level=incident.level,
            contaminated=incident.contaminated,
            drill=incident.drill,
            plan=change.plan.model_dump(mode="json"),
            apart=change.keep_apart(name=incident.name, place=incident.place),
        )
    )
    locate(change)
    change.recounted = set()  # The poll records each row.
    if change.plan.timers.call_back and not incident.call_back_at:
        incident.call_back_at = change.after(minutes=change.plan.timers.call_back_minutes)
    incident.remind_at = incident.call_back_at
    if change.part is access.Part.CHAIN:
        take_control(change, first, how="activated")
        change.tell.site(
            first.pk, Kind.ACTIVATION, f"{wording.summary(incident)} You have control."
        )
    else:
        ask(change, first)
    incident.cover_at = change.after(seconds=change.plan.timers.poll_seconds)
    expect_progress(change)
    poll_by_plan(change)
    change.tell.region()
    return incident


@action(by=(*access.CHAIN, access.Part.SCENE), only_live=True, follow=False)
def join(change: Change) -> Incident:
    """Take part in an open incident, in place of activating the same one again."""
    change.record(events.Joined())
    return change.incident
