"""Giving a role, and taking it away."""

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.actors import HOSPITAL_ROLES, Role
from apps.accounts.history import COMMAND_LINE, record
from apps.accounts.models import Grant, GrantQuerySet, User
from apps.accounts.second_factors import forget_factors
from apps.accounts.sessions import end_sessions
from apps.accounts.tokens import hash_of, new_token
from apps.core import limits
from apps.core.baked import baked
from apps.core.refusals import Conflict, Refusal
from apps.regions.models import Hospital, Region


@transaction.atomic
def add_token(
    *,
    name: str,
    role: Role,
    region: Region,
    hospital: Hospital | None = None,
    only_incident: int | None = None,
    by: str = COMMAND_LINE,
) -> str:
    """Return the new token. Only its hash is kept, so it cannot be shown again."""
    _check(name, role, hospital)
    if only_incident is None and tokens().filter(name=name).exists():
        raise Conflict(f"There is a token named {name!r} already.", field="name")
    token = f"hc_{new_token()}"
    grant = Grant.objects.create(
        name=name,
        role=role,
        region=region,
        hospital=hospital,
        only_incident=only_incident,
        token_hash=hash_of(token),
    )
    if only_incident is None:  # A pass to one incident is in that incident's record.
        record(region, by, f"Made the token {name}: {grant}.")
    return token


@transaction.atomic
def add_user(
    *,
    username: str,
    password: str | None,
    role: Role,
    region: Region,
    hospital: Hospital | None = None,
    by: str = COMMAND_LINE,
) -> Grant:
    """Give a role to a user, who is made if new. Without a password, a new user cannot log in."""
    username = User.normalize_username(username)
    _check(username, role, hospital)
    user, is_new = User.objects.get_or_create(username=username)
    if is_new or password is not None:
        set_password(user, password)
    if not is_new and password is not None:
        record(region, by, f"Set the password of {username}.")
    grant, is_granted = Grant.objects.current().get_or_create(
        user=user, name=username, role=role, region=region, hospital=hospital
    )
    if is_granted:
        record(region, by, f"Gave {username} a role: {grant}.")
    return grant


def set_password(user: User, password: str | None) -> None:
    """Whoever had the old one, or a link to choose one, is shut out. None lets nobody in."""
    if password is not None:
        try:
            validate_password(password, user)
        except ValidationError as error:
            raise Refusal(" ".join(error.messages), field="password") from None
    if user.last_login:
        end_sessions(user)
    user.links.all().delete()
    # Whoever knew the old password could have linked an account. A first password has no old one.
    if password is None or user.has_usable_password():
        user.linked_accounts.all().delete()
    user.set_password(password)
    user.save()


@transaction.atomic
def revoke(grants: GrantQuerySet, *, by: str = COMMAND_LINE) -> int:
    """Their open sockets hear nothing more, and close."""
    held = list(grants.current().select_related("region", "hospital", "user"))
    Grant.objects.filter(pk__in=[each.pk for each in held]).update(revoked_at=timezone.now())
    for grant in held:
        if grant.user:
            record(grant.region, by, f"Took a role from {grant.name}: {grant}.")
            if not grant.user.grants.current().exists():
                # Or giving the name to a successor would let its former holder back in.
                set_password(grant.user, None)
                forget_factors(grant.user)
        elif grant.only_incident is None:
            record(grant.region, by, f"Revoked the token {grant.name}: {grant}.")
    return len(held)


def tokens() -> GrantQuerySet:
    """The current tokens of programs."""
    return Grant.objects.current().filter(user=None, only_incident=None)


def grant_for_token(token: str) -> Grant | None:
    return next(iter(_with_token(hash_of(token))), None)


@baked
def _with_token(token_hash: str) -> QuerySet[Grant]:
    return Grant.objects.current().filter(token_hash=token_hash).order_by("pk")


def grant_for_header(authorization: str) -> Grant | None:
    scheme, _, token = authorization.partition(" ")
    return grant_for_token(token.strip()) if scheme.lower() == "bearer" else None


def _check(name: str, role: Role, hospital: Hospital | None) -> None:
    if not name.strip() or len(name) > limits.NAME_LENGTH:
        raise Refusal(f"A name has 1 to {limits.NAME_LENGTH} characters.", field="name")
    if role in HOSPITAL_ROLES and hospital is None:
        raise Refusal(f"The {role} role needs a hospital.", field="hospital")
    if role not in HOSPITAL_ROLES and hospital is not None:
        raise Refusal(f"The {role} role belongs to no hospital.", field="hospital")
