"""How you log in: a login's own second factors, linked accounts and first password."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec

from django import forms
from django.contrib import auth, messages
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from apps.accounts import providers, second_factors
from apps.accounts.models import User
from apps.accounts.proof import Proof, note_second_factor
from apps.accounts.sessions import grant_for_session
from apps.core import limits
from apps.web.forms import posted, refusals_announced, refusals_shown_in
from apps.web.pages import View, next_page, not_admitted, to_second_factor
from apps.web.passwords import PasswordForm
from apps.web.second_step import CodeForm, log_in_again

P = ParamSpec("P")

OwnView = Callable[Concatenate[HttpRequest, User, P], HttpResponseBase]


def own_login(*, changes: bool = True) -> Callable[[OwnView[P]], View[P]]:
    """Pass a view the user, who may be here to set up the second factor that her role needs."""

    def decorate(view: OwnView[P]) -> View[P]:
        @wraps(view)
        def guarded(request: HttpRequest, /, *args: P.args, **kwargs: P.kwargs) -> HttpResponseBase:
            user, proof = request.user, Proof.of(request.session)
            back = request.get_full_path() if request.method == "GET" else reverse("account")
            if not isinstance(user, User):
                return redirect_to_login(back)
            if (first := user.grants.current().first()) is None:
                return not_admitted(request)
            if not proof.showed_second_factor and second_factors.has_second_factor(user):
                return to_second_factor(back)
            if changes and not proof.is_fresh:
                return log_in_again(request, back)
            request.grant = grant_for_session(request.session, user)  # type: ignore[attr-defined]
            with refusals_announced(request), timezone.override(first.region.zone):
                return view(request, user, *args, **kwargs)
            return redirect("account")

        return guarded

    return decorate


@require_safe
@own_login(changes=False)
def account(request: HttpRequest, user: User) -> HttpResponse:
    factors = second_factors.factors_of(user)
    linked = {each.provider_id: each for each in user.linked_accounts.select_related("provider")}
    context = {
        "factors": factors,
        "has_app": not all(each.is_passkey for each in factors),
        "codes_left": second_factors.recovery_codes_left(user),
        "linked": linked.values(),
        "providers": [each for each in providers.providers_for(user) if each.pk not in linked],
    }
    return render(request, "web/account/index.html", context)


@own_login()
def add_app(request: HttpRequest, user: User) -> HttpResponse:
    # The same until it is used, so that a reload does not spoil what has been scanned.
    secret = request.session.setdefault("app_secret", second_factors.new_app_secret())
    form = CodeForm(posted(request))
    if form.is_valid():
        with refusals_shown_in(form):
            second_factors.add_app(user, secret=secret, code=form.cleaned_data["code"])
            del request.session["app_secret"]
            return _added(request, user, "Your authenticator app is set up.")
    context = {"form": form, "secret": secret, "picture": second_factors.app_picture(user, secret)}
    return render(request, "web/account/app.html", context)


class PasskeyForm(forms.Form):
    name = forms.CharField(
        help_text="To tell it from others, such as “Work phone”.",
        initial="Passkey",
        max_length=limits.NAME_LENGTH,
    )
    answer = forms.CharField(widget=forms.HiddenInput, required=False)


@own_login()
def add_passkey(request: HttpRequest, user: User) -> HttpResponse:
    from apps.accounts import passkeys

    form = PasskeyForm(posted(request))
    if form.is_valid():
        with refusals_shown_in(form):
            passkeys.add(user, **form.cleaned_data)
            return _added(request, user, "Your passkey is added.")
    context = {"form": form, "challenge": passkeys.begin_adding(user)}
    return render(request, "web/account/passkey.html", context)


def _added(request: HttpRequest, user: User, message: str) -> HttpResponse:
    note_second_factor(request.session)
    messages.success(request, message)
    if second_factors.recovery_codes_left(user):
        return redirect("account")
    return _show_new_codes(request, user)


@require_POST
@own_login()
def recovery_codes(request: HttpRequest, user: User) -> HttpResponse:
    return _show_new_codes(request, user)


def _show_new_codes(request: HttpRequest, user: User) -> HttpResponse:
    then = next_page(request) if "next" in request.GET else reverse("account")
    context = {"codes": second_factors.new_recovery_codes(user), "then": then}
    return render(request, "web/account/codes.html", context)


@require_POST
@own_login()
def remove_factor(request: HttpRequest, user: User, factor_id: int) -> HttpResponse:
    second_factors.remove_factor(user, factor_id)
    messages.success(request, "That second factor is removed.")
    return redirect("account")


@require_POST
@own_login()
def unlink(request: HttpRequest, user: User, account_id: int) -> HttpResponse:
    providers.unlink(user, account_id)
    messages.success(request, "That account is unlinked.")
    return redirect("account")


@own_login()
def add_password(request: HttpRequest, user: User) -> HttpResponse:
    form = PasswordForm(posted(request))
    if form.is_valid():
        providers.add_password(user, form.cleaned_data["password"])
        auth.update_session_auth_hash(request, user)
        messages.success(request, f"You can now also log in as {user}, with that password.")
        return redirect("account")
    return render(request, "web/account/password.html", {"form": form})
