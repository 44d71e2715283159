"""Logins and tokens. A secret is shown in the answer to the POST that made it, and never again."""

from collections.abc import Sequence
from urllib.parse import urlsplit

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from apps.accounts import grants, links, second_factors
from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.setup.actions import people as actions
from apps.setup.forms.people import InvitationForm, TokenForm
from apps.setup.queries.people import logins_of, posts_without_a_login
from apps.web.forms import posted, refusals_shown_in
from apps.web.links import public_url
from apps.web.pages import page


@page(Role.ADMIN)
def people(request: HttpRequest, admin: Grant) -> HttpResponse:
    form = InvitationForm(admin, posted(request))
    if form.is_valid():
        with refusals_shown_in(form):
            invitation = actions.invite(admin, **form.cleaned_data)
            if invitation.token:
                return _show_links(request, [invitation])
            grant = invitation.grant
            messages.success(request, f"{grant.name} has a login already, and now also: {grant}.")
            return redirect("setup:people")
    context = {
        "form": form,
        "logins": logins_of(admin.region).prefetch_related("user__linked_accounts__provider"),
        "with_factor": set(second_factors.all_factors().values_list("user", flat=True)),
        "missing": posts_without_a_login(admin),
    }
    return render(request, "setup/people.html", context)


@require_POST
@page(Role.ADMIN)
def invite_every_hospital(request: HttpRequest, admin: Grant) -> HttpResponse:
    if invitations := actions.invite_every_hospital(admin):
        return _show_links(request, invitations)
    messages.info(request, "Every hospital has a login. For a link that was lost, use New link.")
    return redirect("setup:people")


@require_POST
@page(Role.ADMIN)
def new_link(request: HttpRequest, admin: Grant, grant_id: int) -> HttpResponse:
    grant = get_object_or_404(logins_of(admin.region), pk=grant_id)
    return _show_links(request, [actions.new_link(admin, grant)])


@page(Role.ADMIN)
def reset_factor(request: HttpRequest, admin: Grant, grant_id: int) -> HttpResponse:
    grant = get_object_or_404(logins_of(admin.region), pk=grant_id)
    if request.method != "POST":
        return render(request, "setup/reset_factor.html", {"login": grant})
    actions.reset_second_factor(admin, grant)
    messages.success(request, f"{grant.name} has no second factor now, and can set up a new one.")
    return redirect("setup:people")


def _show_links(request: HttpRequest, invitations: Sequence[actions.Invitation]) -> HttpResponse:
    addresses = [
        (each.grant, public_url(request, reverse("setup:password", args=[each.token])))
        for each in invitations
    ]
    is_local = urlsplit(public_url(request, "/")).hostname in {"127.0.0.1", "localhost", "::1"}
    context = {"links": addresses, "days": links.LIFETIME.days, "is_local": is_local}
    return render(request, "setup/links.html", context)


@page(Role.ADMIN)
def tokens(request: HttpRequest, admin: Grant) -> HttpResponse:
    form, made = TokenForm(admin, posted(request)), None
    if form.is_valid():
        with refusals_shown_in(form):
            made = (form.cleaned_data["name"], actions.add_token(admin, **form.cleaned_data))
            form = TokenForm(admin)
    held = grants.tokens().filter(region=admin.region).select_related("hospital").order_by("name")
    return render(request, "setup/tokens.html", {"form": form, "made": made, "tokens": held})


@page(Role.ADMIN)
def remove(request: HttpRequest, admin: Grant, grant_id: int) -> HttpResponse:
    held = Grant.objects.current().filter(region=admin.region, only_incident=None)
    grant = get_object_or_404(held, pk=grant_id)
    back = "setup:people" if grant.user else "setup:tokens"
    if request.method != "POST":
        return render(request, "setup/remove.html", {"removed": grant, "back": back})
    actions.remove(admin, grant)
    messages.success(request, f"Removed {grant.name} as: {grant}.")
    return redirect(back)
