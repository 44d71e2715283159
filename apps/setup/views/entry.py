"""The pages that a one-time link opens. Looking at one uses nothing up: mail scanners do that."""

from django.contrib import auth
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.accounts import links, providers
from apps.accounts.models import User
from apps.accounts.sessions import use_grant
from apps.core.refusals import NotFound
from apps.regions.models import Region
from apps.setup.actions.first_run import adopt_region, found_region
from apps.setup.forms.first_run import KnownRegionForm, NewRegionForm
from apps.web.forms import posted, refusals_announced, refusals_shown_in
from apps.web.pages import refused
from apps.web.passwords import PasswordForm
from apps.web.single_sign_on import leave_for


def first_run(request: HttpRequest, token: str) -> HttpResponse:
    try:
        links.check_first_run(token)
    except NotFound as refusal:
        return refused(request, str(refusal), status=refusal.status)
    has_region = Region.objects.exists()
    form = (KnownRegionForm if has_region else NewRegionForm)(posted(request))
    if form.is_valid():
        del form.cleaned_data["again"]
        with refusals_shown_in(form):
            admin = (adopt_region if has_region else found_region)(token, **form.cleaned_data)
            auth.login(request, admin.user)
            use_grant(request.session, admin)
            return redirect("setup:index")
    return render(request, "setup/first_run.html", {"form": form})


def password(request: HttpRequest, token: str) -> HttpResponse:
    try:
        user = links.invited_by(token)
    except NotFound as refusal:
        return refused(request, str(refusal), status=refusal.status)
    if "provider" in request.POST:
        return _accept_with_provider(request, token, user)
    form = PasswordForm(posted(request))
    if form.is_valid():
        with refusals_shown_in(form):
            user = links.choose_password(token, form.cleaned_data["password"])
            auth.logout(request)
            auth.login(request, user)
            return redirect("home")
    context = {
        "form": form,
        "invited": user,
        "roles": user.grants.current(),
        "providers": providers.providers_for_invited(user),
    }
    return render(request, "setup/password.html", context)


def _accept_with_provider(request: HttpRequest, token: str, user: User) -> HttpResponse:
    slug = request.POST["provider"]
    with refusals_announced(request):
        if slug not in {each.pk for each in providers.providers_for_invited(user)}:
            raise NotFound("This link cannot be used with that provider. Choose a password.")
        return leave_for(request, slug, invitation=token)
    return redirect("setup:password", token)
