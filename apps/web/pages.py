"""What every page does first: find out who is asking, and word a refusal."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.encoding import iri_to_uri
from django.utils.http import url_has_allowed_host_and_scheme

from apps.accounts.actors import STAFF_ROLES, Role
from apps.accounts.models import Grant, User
from apps.accounts.sessions import grant_for_session, keep_alive
from apps.core.refusals import Forbidden, Refusal

P = ParamSpec("P")

PageView = Callable[Concatenate[HttpRequest, Grant, P], HttpResponseBase]
View = Callable[Concatenate[HttpRequest, P], HttpResponseBase]


def page(*roles: Role) -> Callable[[PageView[P]], View[P]]:
    """Pass a view the visitor's grant, and show times in its region's zone.

    With none named, any staff role will do. What it may do with an incident is for `access` to say.
    """

    def decorate(view: PageView[P]) -> View[P]:
        @wraps(view)
        def guarded(request: HttpRequest, /, *args: P.args, **kwargs: P.kwargs) -> HttpResponseBase:
            grant = grant_for_session(request.session, request.user)
            if grant is None:
                return not_admitted(request)
            keep_alive(request.session)
            request.grant = grant  # type: ignore[attr-defined]  # For the layout.
            with timezone.override(grant.region.zone):
                try:
                    if grant.role not in (roles or STAFF_ROLES):
                        raise Forbidden(f"This page is not for the {grant.role} role.")
                    return view(request, grant, *args, **kwargs)
                except Refusal as refusal:
                    return refused(request, str(refusal), status=refusal.status)

        return guarded

    return decorate


def next_page(request: HttpRequest) -> str:
    """The page of ours that `?next=` names, or else home."""
    path = request.GET.get("next", "")
    is_ours = path.startswith("/") and url_has_allowed_host_and_scheme(path, allowed_hosts=None)
    return iri_to_uri(path) if is_ours else reverse("home")


def is_htmx(request: HttpRequest) -> bool:
    return "HX-Request" in request.headers


def refused(request: HttpRequest, message: str, *, status: int) -> HttpResponse:
    if is_htmx(request):
        return HttpResponse(message, status=status, content_type="text/plain; charset=utf-8")
    return render(request, "web/refused.html", {"message": message}, status=status)


def to_second_factor(then: str) -> HttpResponse:
    return redirect(reverse("second-factor", query={"next": then}))


def not_admitted(request: HttpRequest) -> HttpResponse:
    """What a browser with no role in use is told, or where it is sent."""
    user = request.user
    if isinstance(user, User) and not user.grants.current().exists():
        return refused(request, "You hold no role any more. Ask your administrator.", status=403)
    if not user.is_authenticated and "grant" in request.session:
        return refused(request, "This link has ended. Ask control for a new one.", status=403)
    if is_htmx(request):
        return refused(request, "This screen is logged out.", status=401)
    here = request.get_full_path()
    return to_second_factor(here) if user.is_authenticated else redirect_to_login(here)
