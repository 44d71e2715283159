"""A region's settings, plan, control chain and landmarks."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.core.refusals import NotFound, Refusal
from apps.plans import built_in, built_in_names, plan_text
from apps.setup.actions import region as actions
from apps.setup.actions.first_run import UNCHOSEN_PLAN
from apps.setup.forms.region import ChainForm, LandmarkForm, PlanFileForm, SettingsForm
from apps.setup.forms.search import NameSearchForm
from apps.setup.queries.hospitals import nearest
from apps.setup.queries.plan_words import in_plain_words
from apps.web.forms import posted, refusals_announced, refusals_shown_in
from apps.web.pages import page

MOST_FOUND = 15


@page(Role.ADMIN)
def settings(request: HttpRequest, admin: Grant) -> HttpResponse:
    current = {name: getattr(admin.region, name) for name in SettingsForm.base_fields}
    form = SettingsForm(posted(request), initial=current)
    if form.is_valid():
        actions.change_settings(admin, form.cleaned_data)
        messages.success(request, "Saved.")
        return redirect("setup:region")
    return render(request, "setup/region.html", {"form": form})


@page(Role.ADMIN)
def plan(request: HttpRequest, admin: Grant) -> HttpResponse:
    form = PlanFileForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals_shown_in(form):
            actions.set_plan(admin, form.text(), source=form.cleaned_data["plan"].name)
            return redirect("setup:plan")
    region = admin.region
    others = [name for name in built_in_names() if plan_text(name) != region.plan_text]
    context = {
        "form": form,
        "current": None if region.plan_text == UNCHOSEN_PLAN else in_plain_words(region.plan),
        "others": [(name, built_in(name), in_plain_words(built_in(name))) for name in others],
    }
    return render(request, "setup/plan.html", context)


@require_POST
@page(Role.ADMIN)
def use_plan(request: HttpRequest, admin: Grant) -> HttpResponse:
    name = request.POST.get("name", "")
    if name not in built_in_names():  # Or `plan_text` would take it for a path on the server.
        raise NotFound("There is no such plan.")
    actions.set_plan(admin, plan_text(name), source="built in")
    return redirect("setup:plan")


@require_safe
@page(Role.ADMIN)
def plan_file(request: HttpRequest, admin: Grant) -> HttpResponse:
    disposition = content_disposition_header(True, f"{admin.region_id}-plan.toml")
    return HttpResponse(
        admin.region.plan_text,
        content_type="text/plain; charset=utf-8",
        headers={"Content-Disposition": disposition},
    )


@require_safe
@page(Role.ADMIN)
def chain(request: HttpRequest, admin: Grant) -> HttpResponse:
    sites, form = admin.region.chain(), NameSearchForm(request.GET)
    in_chain = [site.pk for site in sites]
    context = {
        "sites": sites,
        "own": admin.region.hospitals.exclude(pk__in=in_chain).order_by("name"),
        "form": form,
        "found": form.hospitals().exclude(pk__in=in_chain)[:MOST_FOUND],
    }
    return render(request, "setup/chain.html", context)


@require_POST
@page(Role.ADMIN)
def change_chain(request: HttpRequest, admin: Grant) -> HttpResponse:
    form = ChainForm(request.POST)
    if not form.is_valid():
        raise Refusal("Choose a hospital from the list.")
    hospital = form.cleaned_data["hospital"]
    with refusals_announced(request):
        match request.POST.get("do"):
            case "remove":
                actions.remove_from_chain(admin, hospital)
            case "raise":
                actions.raise_in_chain(admin, hospital)
            case _:
                actions.add_to_chain(admin, hospital)
    return redirect("setup:chain")


@page(Role.ADMIN)
def landmarks(request: HttpRequest, admin: Grant) -> HttpResponse:
    form = LandmarkForm(posted(request))
    if form.is_valid():
        with refusals_shown_in(form):
            where = actions.add_landmark(admin, **form.cleaned_data)
            messages.success(request, f"Added {form.cleaned_data['name']}, at {where}.")
            return redirect("setup:landmarks")
    own = list(admin.region.hospitals.filter(receives=True))
    listed = [
        (each, nearest(each.position, own)) for each in admin.region.landmarks.order_by("name")
    ]
    return render(request, "setup/landmarks.html", {"form": form, "landmarks": listed})


@require_POST
@page(Role.ADMIN)
def remove_landmark(request: HttpRequest, admin: Grant, landmark_id: int) -> HttpResponse:
    actions.remove_landmark(admin, get_object_or_404(admin.region.landmarks, pk=landmark_id))
    return redirect("setup:landmarks")
