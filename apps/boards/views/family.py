"""The family desk's one page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.boards import searches
from apps.boards.forms.patients import SearchForm
from apps.incidents.actions.search import find_for_family
from apps.incidents.queries import family
from apps.web.forms import posted, refusals_shown_in
from apps.web.pages import page


@require_http_methods(["GET", "HEAD", "POST"])
@page(Role.FAMILY)
def desk(request: HttpRequest, grant: Grant) -> HttpResponse:
    incidents = family.incidents_searched_by(grant.actor)
    form, found = SearchForm(posted(request)), None
    form.order_fields(["name"])
    if not form.is_bound:
        found = searches.recall(request, family.disclosed(incidents))
    elif form.is_valid():
        with refusals_shown_in(form):
            found = find_for_family(grant.actor, **form.cleaned_data)
            searches.remember(request, found)
    context = {
        "form": form,
        "address": searches.address_for_a_search(request),
        "is_open": bool(incidents),
        "found": None if found is None else family.whereabouts_of(found),
    }
    return render(request, "boards/family.html", context)
