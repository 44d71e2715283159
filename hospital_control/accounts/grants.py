"""Giving a role, and taking it away."""

import hashlib
import secrets

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from hospital_control.accounts.actors import HOSPITAL_ROLES, Role
from hospital_control.accounts.models import Grant, GrantQuerySet, User
from hospital_control.core import limits
from hospital_control.core.refusals import Conflict, Refusal
from hospital_control.regions.models import Hospital, Region


@transaction.atomic
def add_token(
    *,
    name: str,
    role: Role,
    region: Region,
    hospital: Hospital | None = None,
    only_incident: int | None = None,
) -> str:
    """Return the new token. Only its hash is kept, so it cannot be shown again."""
    _check(name, role, hospital)
    if only_incident is None and tokens().filter(name=name).exists():
        raise Conflict(f"There is a token named {name!r} already.", field="name")
    token = f"hc_{secrets.token_urlsafe(32)}"
    Grant.objects.create(
        name=name,
        role=role,
        region=region,
        hospital=hospital,
        only_incident=only_incident,
        token_hash=_hash(token),
    )
    return token


@transaction.atomic
def add_user(
    *,
    username: str,
    password: str | None,
    role: Role,
    region: Region,
    hospital: Hospital | None = None,
) -> Grant:
    """Give a role to a user, who is made if new. Without a password, a new user cannot log in."""
    username = User.normalize_username(username).strip().lower()
    _check(username, role, hospital)
    user, is_new = User.objects.get_or_create(username=username)
    if password is not None:
        try:
            validate_password(password, user)
        except ValidationError as error:
            raise Refusal(" ".join(error.messages), field="password") from None
    if is_new or password is not None:
        user.set_password(password)
        user.save()
    grant, _ = Grant.objects.current().get_or_create(
        user=user, name=username, role=role, region=region, hospital=hospital
    )
    return grant


def revoke(grants: GrantQuerySet) -> int:
    return grants.current().update(revoked_at=timezone.now())


def tokens() -> GrantQuerySet:
    """The current tokens of programs."""
    return Grant.objects.current().filter(user=None, only_incident=None)


def grant_for_token(token: str) -> Grant | None:
    return Grant.objects.current().filter(token_hash=_hash(token)).first()


def grant_for_header(authorization: str) -> Grant | None:
    scheme, _, token = authorization.partition(" ")
    return grant_for_token(token.strip()) if scheme.lower() == "bearer" else None


def _hash(token: str) -> str:
    # A token is 256 random bits, so a slow hash would add nothing.
    return hashlib.sha256(token.encode()).hexdigest()


def _check(name: str, role: Role, hospital: Hospital | None) -> None:
    if not name.strip() or len(name) > limits.NAME_LENGTH:
        raise Refusal(f"A name has 1 to {limits.NAME_LENGTH} characters.", field="name")
    if role in HOSPITAL_ROLES and hospital is None:
        raise Refusal(f"The {role} role needs a hospital.", field="hospital")
    if role not in HOSPITAL_ROLES and hospital is not None:
        raise Refusal(f"The {role} role belongs to no hospital.", field="hospital")
