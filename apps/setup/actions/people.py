"""Logins and tokens, as an administrator gives and takes them."""

from dataclasses import dataclass
from itertools import chain, count

from django.db import transaction
from django.utils.text import slugify

from apps.accounts import grants, links, second_factors
from apps.accounts.actors import Role
from apps.accounts.history import record
from apps.accounts.models import Grant, User
from apps.core.refusals import Conflict, Forbidden, Refusal
from apps.regions.models import Hospital
from apps.setup import ownership
from apps.setup.queries.people import posts_without_a_login

WORDS_LEFT_OUT = {"hospital", "medical", "center", "and", "of", "the", "at"}
LONGEST_MADE_NAME = 40


@dataclass(frozen=True)
class Invitation:
    grant: Grant
    token: str | None  # None for someone who has a login already.


@transaction.atomic
def invite(admin: Grant, *, username: str, role: Role, hospital: Hospital | None) -> Invitation:
    _check_post(admin, role, hospital)
    known = User.objects.filter(username=User.normalize_username(username)).first()
    if known and known != admin.user:
        ownership.require_own_person(admin, known)
    grant = grants.add_user(
        username=username,
        password=None,
        role=role,
        region=admin.region,
        hospital=hospital,
        by=admin.name,
    )
    assert grant.user is not None
    return Invitation(grant, None if grant.user.can_log_in else links.password_link(grant.user))


@transaction.atomic
def invite_every_hospital(admin: Grant) -> list[Invitation]:
    """One shared login for each department and control site that has none."""
    ownership.lock(admin.region)
    return [
        invite(admin, username=_free_name(hospital, role), role=role, hospital=hospital)
        for role, hospital in posts_without_a_login(admin)
    ]


@transaction.atomic
def new_link(admin: Grant, grant: Grant) -> Invitation:
    """The old password works until the link is used, so no wall screen goes dark meanwhile."""
    assert grant.user is not None
    ownership.require_own_person(admin, grant.user)
    record(admin.region, admin.name, f"Made a password link for {grant.name}.")
    return Invitation(grant, links.password_link(grant.user))


def reset_second_factor(admin: Grant, grant: Grant) -> None:
    assert grant.user is not None
    if grant.user == admin.user:
        raise Conflict("Change your own second factor under “How you log in”.")
    ownership.require_own_person(admin, grant.user)
    second_factors.reset_second_factor(grant.user, by=admin.name)


@transaction.atomic
def add_token(admin: Grant, *, name: str, role: Role, hospital: Hospital | None) -> str:
    _check_post(admin, role, hospital)
    return grants.add_token(
        name=name, role=role, region=admin.region, hospital=hospital, by=admin.name
    )


@transaction.atomic
def remove(admin: Grant, grant: Grant) -> None:
    ownership.lock(admin.region)
    held = Grant.objects.current().filter(region=admin.region)
    if not held.filter(pk=admin.pk).exists():
        raise Forbidden("You are no longer an administrator.")
    if grant == admin:
        raise Conflict("You cannot remove yourself as administrator. Another one can.")
    grants.revoke(held.filter(pk=grant.pk), by=admin.name)


def _check_post(admin: Grant, role: Role, hospital: Hospital | None) -> None:
    if hospital is None:
        return
    if not ownership.managed(admin).filter(pk=hospital.pk).exists():
        raise Forbidden(f"{hospital} is not one of your hospitals.", field="hospital")
    if role == Role.CONTROL and hospital not in admin.region.chain():
        raise Refusal(f"{hospital} is not in the control chain. Add it first.", field="hospital")
    if role == Role.RECEIVER and not hospital.receives:
        raise Refusal(f"{hospital} is marked as not receiving patients.", field="hospital")


def _free_name(hospital: Hospital, role: Role) -> str:
    words = [word for word in slugify(hospital.name).split("-") if word not in WORDS_LEFT_OUT]
    while len("-".join(words)) > LONGEST_MADE_NAME:
        words.pop()
    base = "-".join(filter(None, [*words, "ed" if role == Role.RECEIVER else "control"]))
    names = chain([base], (f"{base}-{number}" for number in count(2)))
    return next(name for name in names if not User.objects.filter(username=name).exists())
