"""The step after the password or the provider: showing a second factor."""

from django import forms
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.accounts import second_factors
from apps.accounts.models import User
from apps.accounts.proof import Proof, note_second_factor
from apps.core.refusals import Refusal
from apps.web import guessing
from apps.web.forms import refusals_announced, refusals_shown_in
from apps.web.pages import next_page

FEW_CODES = 3


class CodeForm(forms.Form):
    code = forms.CharField(
        max_length=20,
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )


def second_factor(request: HttpRequest) -> HttpResponse:
    user, proof, then = request.user, Proof.of(request.session), next_page(request)
    if not isinstance(user, User):
        return redirect_to_login(then)
    if proof.showed_second_factor:
        return redirect(then)
    if not proof.is_fresh:
        return log_in_again(request, then)
    factors = second_factors.factors_of(user)
    if not factors:
        return redirect(reverse("account", query={"next": then}))

    form = CodeForm(request.POST if "code" in request.POST else None)
    form.fields["code"].widget.attrs["autofocus"] = True
    if _is_shown(request, user, form):
        request.session.cycle_key()
        note_second_factor(request.session)
        return redirect(then)
    context = {"form": form, "has_app": not all(each.is_passkey for each in factors)}
    if any(each.is_passkey for each in factors):
        from apps.accounts import passkeys

        context["challenge"] = passkeys.begin_using(user)
    return render(request, "web/second_factor.html", context)


def log_in_again(request: HttpRequest, then: str) -> HttpResponse:
    messages.info(request, "Log in again first, to show that it is still you.")
    return redirect_to_login(then)


def _is_shown(request: HttpRequest, user: User, form: CodeForm) -> bool:
    if "answer" in request.POST:
        from apps.accounts import passkeys

        with refusals_announced(request):
            passkeys.use(user, answer=request.POST["answer"])
            return True
    elif form.is_valid():
        with refusals_shown_in(form):
            allowed = guessing.code_allowances(user.username)
            if not guessing.wait_turn(allowed):
                raise Refusal(
                    "Too many wrong codes. Wait a few minutes, and try again.", field="code"
                )
            second_factors.use_code(user, form.cleaned_data["code"])
            guessing.forgive(allowed)
            left = second_factors.recovery_codes_left(user)
            if left < FEW_CODES:
                messages.info(
                    request, f"Recovery codes left: {left}. Make more in “How you log in”."
                )
            return True
    return False
