"""A login's authenticator app, passkeys and recovery codes. allauth keeps and checks them."""

import re
from dataclasses import dataclass
from datetime import datetime

import segno
from allauth.mfa.adapter import get_adapter
from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal import auth as totp
from django.db import transaction
from django.db.models import QuerySet

from apps.accounts.history import COMMAND_LINE, record_for
from apps.accounts.models import User
from apps.core.refusals import Conflict, NotFound, Refusal

APP, PASSKEY, CODES = "totp", "webauthn", "recovery_codes"
WRONG_CODE = "That code is wrong, or has been used. Wait for the app's next one, and try again."
CODES_REMEMBERED = 5  # More than an app shows in the time for which one of them is accepted.


@dataclass(frozen=True)
class Factor:
    id: int
    name: str
    is_passkey: bool
    added_at: datetime


def all_factors() -> QuerySet[Authenticator]:
    """Recovery codes only stand in for one."""
    factors: QuerySet[Authenticator] = Authenticator.objects.exclude(type=CODES)
    return factors


def has_second_factor(user: User) -> bool:
    return all_factors().filter(user=user).exists()


def factors_of(user: User) -> list[Factor]:
    return [
        Factor(
            row.pk, row.data.get("name", "Authenticator app"), row.type == PASSKEY, row.created_at
        )
        for row in all_factors().filter(user=user).order_by("pk")
    ]


def is_required_of(user: User) -> bool:
    held = user.grants.current().select_related("region__second_factor_rule")
    return any(grant.second_factor_required_since for grant in held)


def recovery_codes_left(user: User) -> int:
    row = Authenticator.objects.filter(user=user, type=CODES).first()
    return len(RecoveryCodes(row).get_unused_codes()) if row else 0


def new_app_secret() -> str:
    return str(totp.generate_totp_secret())


def app_picture(user: User, secret: str) -> str:
    """The QR code that an app scans, as a data address."""
    code = segno.make(get_adapter().build_totp_url(user, secret))
    return code.svg_data_uri(scale=5, light="#fff")


@transaction.atomic
def add_app(user: User, *, secret: str, code: str) -> None:
    """It replaces any earlier app. The code shows that the new one has the secret."""
    if not totp.validate_totp_code(secret, _digits(code)):
        raise Refusal("That is not the app's code. Check that its clock is right.", field="code")
    _lock(user)
    Authenticator.objects.filter(user=user, type=APP).delete()
    _spend(totp.TOTP.activate(user, secret).instance, _digits(code))
    record_for(user, user.username, "Set up an authenticator app.")


@transaction.atomic
def use_code(user: User, code: str) -> None:
    """The app's code or a recovery code. Each works once."""
    _lock(user)
    code, rows = _digits(code), {row.type: row for row in Authenticator.objects.filter(user=user)}
    app = rows.get(APP)
    if app and code not in app.data["used"] and totp.validate_totp_code(app.data["secret"], code):
        _spend(app, code)
    elif CODES in rows and RecoveryCodes(rows[CODES]).validate_code(code):
        record_for(user, user.username, "Logged in with a recovery code.")
    else:
        raise Refusal(WRONG_CODE if app else "That code is wrong, or has been used.", field="code")


@transaction.atomic
def new_recovery_codes(user: User) -> list[str]:
    """They replace any earlier ones."""
    _lock(user)
    if not has_second_factor(user):
        raise Conflict("Recovery codes stand in for a second factor. Set one up first.")
    Authenticator.objects.filter(user=user, type=CODES).delete()
    record_for(user, user.username, "Made recovery codes.")
    return [f"{code[:4]}-{code[4:]}" for code in RecoveryCodes.activate(user).generate_codes()]


@transaction.atomic
def remove_factor(user: User, factor_id: int) -> None:
    _lock(user)
    factor = next((each for each in factors_of(user) if each.id == factor_id), None)
    if factor is None:
        raise NotFound("You have no such second factor.")
    Authenticator.objects.filter(pk=factor.id).delete()
    if not has_second_factor(user):
        if is_required_of(user):
            raise Conflict("Your role needs a second factor. Add another before removing this one.")
        forget_factors(user)
    record_for(user, user.username, f"Removed a second factor: {factor.name}.")


@transaction.atomic
def reset_second_factor(user: User, *, by: str = COMMAND_LINE) -> None:
    """The way back for someone who has lost it, and the recovery codes too."""
    if not forget_factors(user):
        raise Conflict(f"{user} has no second factor.")
    record_for(user, by, f"Reset the second factor of {user}.")


def forget_factors(user: User) -> bool:
    deleted, _ = Authenticator.objects.filter(user=user).delete()
    return bool(deleted)


def _spend(app: Authenticator, code: str) -> None:
    # allauth would note this in the cache, which our processes do not share.
    app.data["used"] = [code, *app.data.get("used", [])][:CODES_REMEMBERED]
    app.save()


def _digits(code: str) -> str:
    return re.sub("[^0-9]", "", code)


def _lock(user: User) -> None:
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
