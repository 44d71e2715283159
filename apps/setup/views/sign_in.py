"""Which roles need a second factor, and which providers the region's people log in with."""

from collections import Counter

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.accounts import providers, required_factors
from apps.accounts.actors import Role
from apps.accounts.models import Grant, Provider
from apps.core.text import counted
from apps.setup.forms.sign_in import ProviderForm, RequiredRolesForm
from apps.web.forms import posted, refusals_shown_in
from apps.web.pages import page
from apps.web.single_sign_on import callback_url


@page(Role.ADMIN)
def sign_in(request: HttpRequest, admin: Grant) -> HttpResponse:
    region = admin.region
    form = RequiredRolesForm(
        posted(request), initial={"roles": required_factors.required_roles(region)}
    )
    if form.is_valid():
        required_factors.require_second_factor(region, form.cleaned_data["roles"], by=admin.name)
        messages.success(request, "Saved. It applies to each login from now on.")
        return redirect("setup:sign-in")
    screens = Counter(each.name for each in required_factors.screens_from_before(region).values())
    context = {
        "form": form,
        "screens": sorted(screens.items()),
        "providers": region.providers.annotate(linked=Count("accounts")).order_by("name"),
    }
    return render(request, "setup/sign_in.html", context)


@require_POST
@page(Role.ADMIN)
def log_out_screens(request: HttpRequest, admin: Grant) -> HttpResponse:
    count = required_factors.log_out_screens_from_before(admin.region, by=admin.name)
    messages.success(request, f"Logged out {counted(count, 'screen')}.")
    return redirect("setup:sign-in")


@page(Role.ADMIN)
def provider(request: HttpRequest, admin: Grant, slug: str = "") -> HttpResponse:
    known = get_object_or_404(admin.region.providers, pk=slug) if slug else None
    form = ProviderForm(posted(request), instance=known or Provider(region=admin.region))
    if form.is_valid():
        with refusals_shown_in(form):
            providers.save_provider(form.instance, by=admin.name)
            messages.success(request, f"Saved {form.instance}.")
            return redirect("setup:sign-in")
    context = {
        "form": form,
        "provider": known,
        "callback": callback_url(request, slug or "SHORT-NAME"),
    }
    return render(request, "setup/provider.html", context)


@page(Role.ADMIN)
def remove_provider(request: HttpRequest, admin: Grant, slug: str) -> HttpResponse:
    known = get_object_or_404(admin.region.providers, pk=slug)
    if request.method != "POST":
        linked = known.accounts.select_related("user").order_by("user__username")
        without = [each.user for each in linked if not each.user.has_usable_password()]
        context = {"provider": known, "without": without}
        return render(request, "setup/remove_provider.html", context)
    providers.remove_provider(known, by=admin.name)
    messages.success(request, f"Removed {known}.")
    return redirect("setup:sign-in")
