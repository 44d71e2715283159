"""Which roles a region requires a second factor of."""

from collections.abc import Collection

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db import transaction
from django.utils import timezone

from apps.accounts.actors import Role
from apps.accounts.history import record
from apps.accounts.models import Grant, SecondFactorRule
from apps.accounts.proof import Proof
from apps.accounts.sessions import chosen_among, live_sessions, usable_grants
from apps.core.text import counted, listing
from apps.regions.models import Region


def required_roles(region: Region) -> list[Role]:
    rule = SecondFactorRule.objects.filter(region=region).first()
    return [role for role in Role if rule and role in rule.since]


@transaction.atomic
def require_second_factor(region: Region, roles: Collection[Role], *, by: str) -> None:
    rule, _ = SecondFactorRule.objects.select_for_update().get_or_create(region=region)
    if set(roles) == set(rule.since):
        return
    rule.since = {role: rule.since.get(role, timezone.now().timestamp()) for role in roles}
    rule.save()
    record(region, by, f"Required a second factor of: {listing(roles) or 'no role'}.")


def screens_from_before(region: Region) -> dict[str, Grant]:
    """By session: those that show no second factor, having logged in before it was required."""
    held: dict[str, list[Grant]] = {}
    for each in usable_grants().exclude(user=None):
        held.setdefault(str(each.user_id), []).append(each)
    found = {}
    for key, session in live_sessions():
        grant = chosen_among(held.get(session.get(SESSION_KEY, ""), []), session.get("grant"))
        if grant and grant.region == region and grant.second_factor_required_since:
            proof = Proof.of(session)
            if proof.admits_to(grant) and not proof.showed_second_factor:
                found[key] = grant
    return found


@transaction.atomic
def log_out_screens_from_before(region: Region, *, by: str) -> int:
    count, _ = Session.objects.filter(pk__in=screens_from_before(region)).delete()
    if count:
        record(region, by, f"Logged out {counted(count, 'screen')} that showed no second factor.")
    return count
