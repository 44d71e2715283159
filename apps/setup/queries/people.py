"""Who holds a role in a region, and where nobody does."""

from apps.accounts.actors import Role
from apps.accounts.models import Grant, GrantQuerySet
from apps.regions.models import Hospital, Region
from apps.setup.ownership import managed
from apps.setup.queries.readiness import posts_of


def logins_of(region: Region) -> GrantQuerySet:
    held = Grant.objects.current().filter(region=region).exclude(user=None)
    return held.select_related("user", "hospital", "region").order_by("name", "role")


def posts_without_a_login(admin: Grant) -> list[tuple[Role, Hospital]]:
    """Her own login does not count: she is not on duty at night."""
    hers = set(managed(admin))
    others = Grant.objects.current().exclude(user=None).exclude(user=admin.user)
    filled = set(others.values_list("role", "hospital"))
    return [
        (post.role, post.hospital)
        for post in posts_of(admin.region)
        if post.hospital in hers and (post.role, post.hospital.pk) not in filled
    ]
