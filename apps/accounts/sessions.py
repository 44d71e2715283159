"""Which grant a browser is using. Pages and the socket both ask here."""

from django.contrib.auth import SESSION_KEY
from django.contrib.auth.models import AnonymousUser
from django.contrib.sessions.backends.base import SessionBase
from django.contrib.sessions.models import Session
from django.utils import timezone

from apps.accounts.at_screen import who_is_at
from apps.accounts.models import Grant, User


def grant_for_session(session: SessionBase, user: User | AnonymousUser) -> Grant | None:
    """The role that this browser is using, signed by whoever is at its screen."""
    if grant := _chosen_grant(session, user):
        grant.at_screen = who_is_at(session)
    return grant


def _chosen_grant(session: SessionBase, user: User | AnonymousUser) -> Grant | None:
    """The role that this browser chose, or else its user's first."""
    grants = Grant.objects.current().select_related("region", "hospital").order_by("pk")
    chosen = session.get("grant")
    if isinstance(user, User):
        held = list(grants.filter(user=user))
        return next((grant for grant in held if grant.pk == chosen), held[0] if held else None)
    return grants.filter(pk=chosen, only_incident__isnull=False).first() if chosen else None


def use_grant(session: SessionBase, grant: Grant) -> None:
    # A new key closes the sockets that were opened in the former role.
    session.cycle_key()
    session["grant"] = grant.pk


def end_sessions(user: User) -> None:
    """Log a user out everywhere. A new password alone would leave their sockets open."""
    live = Session.objects.filter(expire_date__gt=timezone.now())
    theirs = [each.pk for each in live if each.get_decoded().get(SESSION_KEY) == str(user.pk)]
    Session.objects.filter(pk__in=theirs).delete()


def keep_alive(session: SessionBase) -> None:
    """Put off the session's end, with one write a day."""
    today = timezone.now().date().toordinal()
    if session.get("used_on") != today:
        session["used_on"] = today
