"""Which grant a browser is using. Pages and the socket both ask here."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.contrib.auth import SESSION_KEY
from django.contrib.auth.models import AnonymousUser
from django.contrib.sessions.backends.base import SessionBase
from django.contrib.sessions.models import Session
from django.http import HttpRequest
from django.utils import timezone

from apps.accounts.at_screen import say_who_is_at, who_is_at
from apps.accounts.models import Grant, GrantQuerySet, User
from apps.accounts.proof import Proof
from apps.accounts.second_factors import has_second_factor
from apps.core.baked import baked


def grant_for_session(session: SessionBase, user: User | AnonymousUser) -> Grant | None:
    """The role that this browser is using. It has none while it owes a second factor."""
    chosen, grant = session.get("grant"), None
    if isinstance(user, User):
        grant = chosen_among(_held_by(user.pk), chosen)
        if grant and not Proof.of(session).admits_to(grant):
            return None
    elif chosen:
        grant = usable_grants().filter(pk=chosen, only_incident__isnull=False).first()
    if grant:
        grant.at_screen = who_is_at(session)
    return grant


def usable_grants() -> GrantQuerySet:
    current = Grant.objects.current().order_by("pk")
    return current.select_related("region__second_factor_rule", "hospital")


@baked
def _held_by(user: int) -> GrantQuerySet:
    return usable_grants().filter(user=user)


def chosen_among(held: Sequence[Grant], chosen: int | None) -> Grant | None:
    """The role that a browser chose, or else its user's first."""
    return next((grant for grant in held if grant.pk == chosen), held[0] if held else None)


def start_session(*, request: HttpRequest, user: User, **signal: Any) -> None:
    """A login inherits no proof and no name from an earlier one in the same browser."""
    proof = Proof(timezone.now().timestamp(), had_second_factor=has_second_factor(user))
    proof.keep_in(request.session)
    say_who_is_at(request.session, "")


def use_grant(session: SessionBase, grant: Grant) -> None:
    # A new key closes the sockets that were opened in the former role.
    session.cycle_key()
    session["grant"] = grant.pk


def live_sessions() -> Iterator[tuple[str, dict[str, Any]]]:
    for each in Session.objects.filter(expire_date__gt=timezone.now()):
        yield each.pk, each.get_decoded()


def end_sessions(user: User) -> None:
    """Log a user out everywhere. A new password alone would leave their sockets open."""
    theirs = [key for key, session in live_sessions() if session.get(SESSION_KEY) == str(user.pk)]
    Session.objects.filter(pk__in=theirs).delete()


def keep_alive(session: SessionBase) -> None:
    """Put off the session's end, with one write a day."""
    today = timezone.now().date().toordinal()
    if session.get("used_on") != today:
        session["used_on"] = today
