"""Choosing a region's hospitals, and keeping what is known of them true."""

from collections.abc import Collection, Mapping, Sequence

from django.db import transaction

from apps.accounts.history import record
from apps.accounts.models import Grant
from apps.core import clock
from apps.core.refusals import Conflict, Forbidden
from apps.core.text import listing
from apps.regions.lists.matching import generated_id
from apps.regions.lists.report import Value
from apps.regions.models import Hospital, Region
from apps.regions.naming import NAMING_FIELDS, require_unshared, suggest_short_names
from apps.regions.places import find_place
from apps.setup.actions.fields import save_fields
from apps.setup.ownership import out_of_reach

Facts = Mapping[str, Value]


@transaction.atomic
def adopt(admin: Grant, hospitals: Sequence[Hospital]) -> None:
    if taken := out_of_reach(admin).filter(pk__in=[each.pk for each in hospitals]).first():
        raise Forbidden(f"{taken} belongs to another region. You can poll it all the same.")
    admin.region.hospitals.add(*hospitals)
    record(admin.region, admin.name, f"Added to the region: {listing(hospitals)}.")


@transaction.atomic
def release(admin: Grant, hospital: Hospital) -> None:
    """It stays on the list, and can still be polled."""
    if holders := admin.region.grants.filter(hospital=hospital, revoked_at=None):
        names = listing(sorted({each.name for each in holders}))
        raise Conflict(f"First remove the logins and tokens of {hospital}: {names}.")
    admin.region.hospitals.remove(hospital)
    record(admin.region, admin.name, f"Took {hospital} out of the region.")


def add_hospital(admin: Grant, facts: Facts, *, place: str) -> Hospital:
    hospital = Hospital(**facts, **_position(place, admin.region), state=admin.region.state)
    hospital.id = generated_id(hospital.name, hospital.position)
    hospital.confirmed_at = clock.now()
    with transaction.atomic():
        if Hospital.objects.filter(pk=hospital.id).exists():
            raise Conflict(f"{hospital} is on the list already.", field="name")
        hospital.short_name_chosen = _is_chosen(hospital, hospital.short_name)
        hospital.save(force_insert=True)
        admin.region.hospitals.add(hospital)
        record(admin.region, admin.name, f"Added {hospital} by hand.")
    suggest_short_names()
    return hospital


def confirm(grant: Grant, edits: Mapping[str, Facts], *, unsure: Collection[str] = ()) -> None:
    """A person vouches for these hospitals, by id, with their corrections.

    Those of which she is `unsure` are corrected, and an incident goes on doubting them.
    """
    _confirm(grant, edits, unsure)
    _suggest_names(edits)


def correct(
    grant: Grant, hospital: Hospital, facts: Facts, *, inventory: Facts, place: str = ""
) -> None:
    """An inventory that is given counts as fresh, even if its numbers are the same as before."""
    moved = _position(place, grant.region) if place else {}
    edits = {hospital.pk: {**facts, **moved, **inventory}}
    with transaction.atomic():
        _confirm(grant, edits)
        if inventory:
            is_withdrawn = all(count is None for count in inventory.values())
            stated_at = None if is_withdrawn else clock.now()
            Hospital.objects.filter(pk=hospital.pk).update(inventory_at=stated_at)
    _suggest_names(edits)


@transaction.atomic
def _confirm(grant: Grant, edits: Mapping[str, Facts], unsure: Collection[str] = ()) -> None:
    hospitals = list(Hospital.objects.filter(pk__in=edits).locked())
    for hospital in hospitals:
        if (short_name := edits[hospital.pk].get("short_name")) is not None:
            save_fields(hospital, {"short_name_chosen": _is_chosen(hospital, str(short_name))})
        if changes := save_fields(hospital, edits[hospital.pk]):
            record(grant.region, grant.actor.name, f"Changed {hospital}: {changes}.")
    if first_time := [each for each in hospitals if not (each.confirmed_at or each.pk in unsure)]:
        record(grant.region, grant.actor.name, f"Confirmed {listing(first_time)}.")
    Hospital.objects.filter(pk__in=edits).exclude(pk__in=unsure).update(confirmed_at=clock.now())


def _is_chosen(hospital: Hospital, short_name: str) -> bool:
    """A blank asks for the suggestion again."""
    if short_name:
        require_unshared(hospital, short_name)
    return bool(short_name)


def _suggest_names(edits: Mapping[str, Facts]) -> None:
    if any(facts.keys() & NAMING_FIELDS for facts in edits.values()):
        suggest_short_names()


def _position(place: str, region: Region) -> dict[str, Value]:
    found = find_place(place, region)
    return {
        "latitude": found.position.latitude,
        "longitude": found.position.longitude,
        "approximate": found.is_rough,
    }
