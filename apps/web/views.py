"""Coming in, choosing a role, and saying who is at the screen."""

from datetime import timedelta

from django import forms
from django.contrib import auth
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.csrf import requires_csrf_token
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.actors import Role
from apps.accounts.at_screen import LONGEST_NAME, SHIFT, say_who_is_at
from apps.accounts.grants import grant_for_token
from apps.accounts.models import Grant
from apps.accounts.sessions import use_grant
from apps.web.forms import posted
from apps.web.pages import next_page, page, refused


@require_safe
@page(*Role)
def roles(request: HttpRequest, grant: Grant) -> HttpResponse:
    held = Grant.objects.current().filter(user=grant.user) if grant.user else [grant]
    return render(request, "web/roles.html", {"held": held})


@require_POST
@page(*Role)
def use_role(request: HttpRequest, grant: Grant, grant_id: int) -> HttpResponse:
    held = Grant.objects.current().filter(user=grant.user).exclude(user=None)
    use_grant(request.session, get_object_or_404(held, pk=grant_id))
    return redirect("home")


class AtScreenForm(forms.Form):
    name = forms.CharField(
        label="Your name",
        max_length=LONGEST_NAME,
        required=False,
        widget=forms.TextInput({"autofocus": True, "autocomplete": "off"}),
    )


@page(*Role)
def at_screen(request: HttpRequest, grant: Grant) -> HttpResponse:
    form = AtScreenForm(posted(request))
    if form.is_valid():
        say_who_is_at(request.session, "" if "leave" in request.POST else form.cleaned_data["name"])
        return redirect(next_page(request))
    context = {"form": form, "back": next_page(request), "hours": SHIFT // timedelta(hours=1)}
    return render(request, "web/at_screen.html", context)


def enter_by_pass(request: HttpRequest, token: str) -> HttpResponse:
    """The link or QR code that control gives a medic."""
    grant = grant_for_token(token)
    if grant is None or grant.only_incident is None:
        return refused(request, "This link has ended. Ask control for a new one.", status=404)
    if request.user.is_authenticated and request.method != "POST":
        # Opening a link must not be enough to log a nurse out of her board.
        return render(request, "web/pass.html", {"invited": grant})
    auth.logout(request)
    use_grant(request.session, grant)
    return redirect("home")


@requires_csrf_token
def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(
            {"detail": "There is no such route. Each ends with a slash."}, status=404
        )
    return refused(request, "There is no such page.", status=404)


def form_expired(request: HttpRequest, reason: str = "") -> HttpResponse:
    return refused(request, "This page is out of date. Reload it and try again.", status=403)
