"""A region's OpenStreetMap extract, and its corrections for areas."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.core.refusals import Refusal
from apps.roads.actions.extracts import MOST_GIGABYTES, what_is_missing
from apps.roads.queries.extracts import standing_of
from apps.setup.actions import roads as actions
from apps.setup.forms.roads import AreaForm, PieceForm
from apps.web.forms import posted, refusals_shown_in
from apps.web.pages import is_htmx, page


@require_http_methods(["GET", "HEAD", "POST"])
@page(Role.ADMIN)
def roads(request: HttpRequest, admin: Grant) -> HttpResponse:
    areas = admin.region.areas.order_by("name")
    if unwanted := request.POST.get("remove"):
        for area in areas:
            if str(area.pk) == unwanted:
                actions.remove_area(admin, area)
        return redirect("setup:roads")
    form = AreaForm(posted(request))
    if form.is_valid():
        with refusals_shown_in(form):
            area = actions.add_area(admin, **form.cleaned_data)
            messages.success(request, f"Added {area}. {area.in_words}")
            return redirect("setup:roads")
    context = {
        "standing": standing_of(admin.region),
        "missing": what_is_missing(),
        "most_gigabytes": MOST_GIGABYTES,
        "upload": PieceForm(),
        "form": form,
        "areas": areas,
    }
    return render(request, "setup/roads.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@page(Role.ADMIN)
def extract(request: HttpRequest, admin: Grant) -> HttpResponse:
    """Takes an upload, piece by piece, and says how the build is going."""
    if request.method == "POST":
        form = PieceForm(request.POST, request.FILES)
        if not form.is_valid():
            raise Refusal(" ".join(str(each) for errors in form.errors.values() for each in errors))
        actions.upload_piece(admin, **form.piece())
        return HttpResponse(status=204) if is_htmx(request) else redirect("setup:roads")
    return render(request, "setup/extract.html", {"standing": standing_of(admin.region)})
