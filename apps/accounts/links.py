"""Links that work once, and need no mail server: the first run, invitations and resets."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from apps.accounts.actors import Role
from apps.accounts.grants import set_password
from apps.accounts.history import record_for
from apps.accounts.models import Grant, Link, User
from apps.accounts.tokens import hash_of, new_token
from apps.core.refusals import NotFound

LIFETIME = timedelta(days=7)
ENDED = "This link has been used, or has expired. Log in, or ask your administrator for a new one."
FIRST_RUN_ENDED = (
    "This set-up link has been used, or has expired. Log in, or start the server again to get a "
    "new one."
)


def is_first_run() -> bool:
    return not Grant.objects.current().filter(role=Role.ADMIN, user__isnull=False).exists()


def first_run_link() -> str:
    """Earlier ones still work, since each server of a cluster prints its own."""
    return _issue(None)


def check_first_run(token: str) -> None:
    if not (is_first_run() and Link.objects.opened_by(token).filter(user=None).exists()):
        raise NotFound(FIRST_RUN_ENDED)


def use_first_run(token: str) -> None:
    """Of two who try at once, only one deletes the rows."""
    check_first_run(token)
    deleted, _ = Link.objects.filter(user=None).delete()
    if not deleted:
        raise NotFound(FIRST_RUN_ENDED)


def password_link(user: User) -> str:
    """A link with which this user chooses a password. It replaces any earlier one."""
    user.links.all().delete()
    return _issue(user)


def invited_by(token: str) -> User:
    link = Link.objects.opened_by(token).select_related("user").first()
    if link is None or link.user is None:
        raise NotFound(ENDED)
    return link.user


def use(token: str) -> User:
    user = invited_by(token)
    deleted, _ = Link.objects.opened_by(token).delete()
    if not deleted:
        raise NotFound(ENDED)
    return user


@transaction.atomic
def choose_password(token: str, password: str) -> User:
    user = use(token)
    set_password(user, password)
    record_for(user, user.username, "Used a link to choose a password.")
    return user


def _issue(user: User | None) -> str:
    token = new_token()
    Link.objects.create(user=user, token_hash=hash_of(token), expires_at=timezone.now() + LIFETIME)
    return token
