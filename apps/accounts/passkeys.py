"""Passkeys, as second factors. Import this only where it is used: `fido2` is slow to load.

Each `begin` leaves a challenge in the session, which the browser's answer must have signed.
"""

import json
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

from allauth.core import context
from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.webauthn.internal import auth as webauthn
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction

from apps.accounts.history import record_for
from apps.accounts.models import User
from apps.core.refusals import Refusal

# fido2 has no one error for an answer that it cannot read.
UNREADABLE = (ValueError, TypeError, LookupError, AttributeError, RecursionError, struct.error)


class Adapter(DefaultMFAAdapter):  # type: ignore[misc]
    def get_public_key_credential_rp_entity(self) -> dict[str, str | None]:
        """A passkey belongs to the host that the browser sees, which a proxy may not pass on."""
        address = settings.PUBLIC_URL or context.request.build_absolute_uri("/")
        return {"id": urlsplit(address).hostname, "name": "Hospital Control"}


def begin_adding(user: User) -> dict[str, Any]:
    return dict(webauthn.begin_registration(user, passwordless=False))


@transaction.atomic
def add(user: User, *, name: str, answer: str) -> None:
    with _checked():
        credential = json.loads(answer)
        webauthn.complete_registration(credential)
    webauthn.WebAuthn.add(user, name, credential)
    record_for(user, user.username, f"Added a passkey: {name}.")


def begin_using(user: User) -> dict[str, Any]:
    return dict(webauthn.begin_authentication(user))


def use(user: User, *, answer: str) -> None:
    with _checked():
        webauthn.complete_authentication(user, json.loads(answer))


@contextmanager
def _checked() -> Iterator[None]:
    try:
        yield
    except (ValidationError, *UNREADABLE):
        raise Refusal("That passkey was not accepted. Try again.") from None
