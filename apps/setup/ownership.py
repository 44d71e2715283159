"""Which hospitals and people an administrator may manage. Every set-up action asks here.

A role at a hospital sees that hospital's patients in any region's incident, so nobody may reach
another region's hospital by adding it to her own.
"""

from django.db.models import Q, QuerySet

from apps.accounts.actors import Role
from apps.accounts.models import Grant, User
from apps.core.refusals import Forbidden, NotFound
from apps.regions.models import Hospital, HospitalQuerySet, Region


def other_regions(admin: Grant) -> QuerySet[Region]:
    """Those that this person does not administer."""
    hers = Grant.objects.current().filter(user=admin.user, role=Role.ADMIN).values("region")
    return Region.objects.exclude(pk__in=hers)


def out_of_reach(admin: Grant) -> HospitalQuerySet:
    """Hospitals that another region owns, or has given roles at, and that hers does not share."""
    others = other_regions(admin)
    owned = Hospital.objects.filter(regions__in=others).values("pk")
    staffed = Grant.objects.current().filter(region__in=others).exclude(hospital=None)
    claimed = Hospital.objects.filter(Q(pk__in=owned) | Q(pk__in=staffed.values("hospital")))
    return claimed.exclude(regions=admin.region)


def managed(admin: Grant) -> HospitalQuerySet:
    """Her region's own hospitals, and those of its chain that no other region has."""
    own = admin.region.hospitals.values("pk")
    chain = admin.region.control_sites.values("hospital")
    found = Hospital.objects.filter(Q(pk__in=own) | Q(pk__in=chain))
    return found.exclude(pk__in=out_of_reach(admin)).order_by("name", "pk")


def editable_hospital(admin: Grant, hospital_id: str) -> Hospital:
    """Any that no other region has: her patients may be sent to it, so she may correct it."""
    within_reach = Hospital.objects.exclude(pk__in=out_of_reach(admin))
    # PostgreSQL refuses even to look for a NUL, which an address can hold.
    if "\0" not in hospital_id and (hospital := within_reach.filter(pk=hospital_id).first()):
        return hospital
    raise NotFound("There is no such hospital, or it belongs to another region.")


def require_own_person(admin: Grant, user: User) -> None:
    """Whoever can reset a password holds every role that goes with it."""
    if user.grants.current().filter(region__in=other_regions(admin)).exists():
        raise Forbidden(
            f"{user} has a role in another region, so that login is not yours to change.",
            field="username",
        )


def lock(region: Region) -> None:
    """Make a region's administrators take turns, so that two cannot each remove the other."""
    Region.objects.select_for_update(no_key=True).get(pk=region.pk)
