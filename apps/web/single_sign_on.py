"""Going to a provider and coming back: to log in, accept an invitation or link an account."""

from typing import TYPE_CHECKING, Any

from django.contrib import auth, messages
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_POST

from apps.accounts import providers
from apps.accounts.models import Provider, User
from apps.accounts.proof import note_second_factor
from apps.core.refusals import Forbidden, Refusal
from apps.web.account import own_login
from apps.web.forms import refusals_announced
from apps.web.links import public_url
from apps.web.pages import next_page

if TYPE_CHECKING:
    from apps.accounts.oidc import Conversation


def callback_url(request: HttpRequest, slug: str) -> str:
    return public_url(request, reverse("provider-callback", args=[slug]))


@require_POST
def log_in(request: HttpRequest, slug: str) -> HttpResponse:
    with refusals_announced(request):
        return leave_for(request, slug, next=next_page(request))
    return redirect_to_login(next_page(request))


@require_POST
@own_login()
def link(request: HttpRequest, user: User, slug: str) -> HttpResponse:
    if request.grant is None:  # type: ignore[attr-defined]
        raise Forbidden("Set up your second factor first.")
    return leave_for(request, slug, user=user.pk)


def leave_for(request: HttpRequest, slug: str, **purpose: Any) -> HttpResponse:
    """By a page, since our policy lets no form be redirected away, however many hops follow."""
    conversation = _conversation(request, slug)
    # At a shared desk the provider may remember someone else, whose account must not be linked.
    address = conversation.begin(purpose, ask_again="next" not in purpose)
    context = {"provider": conversation.provider, "address": address}
    response = render(request, "web/leaving.html", context)
    response["Refresh"] = f"0; url={address}"
    return response


@require_GET
def callback(request: HttpRequest, slug: str) -> HttpResponse:
    try:
        identity, purpose = _conversation(request, slug).finish()
        if "user" in purpose:
            return _linked(request, identity, purpose["user"])
        if "invitation" in purpose:
            user = providers.accept_invitation(purpose["invitation"], identity)
        else:
            user = providers.user_for(identity)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect("account" if request.user.is_authenticated else "login")
    auth.login(request, user)
    if providers.stands_for_second_factor(identity.provider, user):
        note_second_factor(request.session)
    return redirect(purpose.get("next", "home"))


def _linked(request: HttpRequest, identity: providers.Identity, user_id: int) -> HttpResponse:
    if not isinstance(request.user, User) or request.user.pk != user_id:
        raise Forbidden("You were logged out meanwhile, so nothing was linked.")
    providers.link(request.user, identity)
    messages.success(request, f"You can now log in with {identity.provider}.")
    return redirect("account")


def _conversation(request: HttpRequest, slug: str) -> "Conversation":
    from apps.accounts.oidc import Conversation

    return Conversation(request, get_object_or_404(Provider, pk=slug), callback_url(request, slug))
