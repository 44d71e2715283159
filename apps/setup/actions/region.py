"""A region's settings, plan, control chain and landmarks."""

from collections.abc import Mapping, Sequence

from django.db import transaction

from apps.accounts.history import record
from apps.accounts.models import Grant
from apps.core.refusals import Conflict, Refusal
from apps.plans import parse_plan
from apps.regions.lists.report import Value
from apps.regions.models import Hospital, Landmark, Region
from apps.regions.places import find_place
from apps.setup.actions.fields import save_fields
from apps.setup.ownership import lock


@transaction.atomic
def change_settings(admin: Grant, values: Mapping[str, Value]) -> None:
    if changes := save_fields(Region.objects.get(pk=admin.region_id), values):
        record(admin.region, admin.name, f"Changed the region: {changes}.")


@transaction.atomic
def set_plan(admin: Grant, text: str, *, source: str) -> None:
    """Live incidents keep the plan that they began with."""
    plan = parse_plan(text)
    Region.objects.filter(pk=admin.region_id).update(plan_text=text)
    record(admin.region, admin.name, f"Set the plan to {plan.title} ({source}).")


@transaction.atomic
def add_to_chain(admin: Grant, hospital: Hospital) -> None:
    lock(admin.region)
    _set_chain(admin, list(dict.fromkeys([*admin.region.chain(), hospital])))


@transaction.atomic
def raise_in_chain(admin: Grant, hospital: Hospital) -> None:
    lock(admin.region)
    chain = admin.region.chain()
    if hospital in chain[1:]:
        index = chain.index(hospital)
        chain.insert(index - 1, chain.pop(index))
        _set_chain(admin, chain)


@transaction.atomic
def remove_from_chain(admin: Grant, hospital: Hospital) -> None:
    lock(admin.region)
    chain = [each for each in admin.region.chain() if each != hospital]
    if not chain:
        raise Conflict("Nobody could activate without a control site. Add the new one first.")
    _set_chain(admin, chain)


def _set_chain(admin: Grant, chain: Sequence[Hospital]) -> None:
    if chain != admin.region.chain():
        admin.region.set_chain(chain)
        record(admin.region, admin.name, f"Set the chain to {', then '.join(map(str, chain))}.")


@transaction.atomic
def add_landmark(admin: Grant, *, name: str, place: str) -> str:
    """Return what the place was taken to mean."""
    lock(admin.region)
    if admin.region.landmarks.filter(name__iexact=name).exists():
        raise Refusal(f"There is a landmark named {name} already.", field="name")
    found = find_place(place, admin.region)
    admin.region.landmarks.create(
        name=name, latitude=found.position.latitude, longitude=found.position.longitude
    )
    record(admin.region, admin.name, f"Added the landmark {name}, at {found.name}.")
    return found.name


@transaction.atomic
def remove_landmark(admin: Grant, landmark: Landmark) -> None:
    landmark.delete()
    record(admin.region, admin.name, f"Removed the landmark {landmark}.")
