from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.accounts.sessions import use_grant
from apps.setup.actions.people import invite
from apps.setup.ownership import managed
from apps.setup.queries.guide import steps_for
from apps.web.pages import page


@require_safe
@page(Role.ADMIN)
def index(request: HttpRequest, admin: Grant) -> HttpResponse:
    steps = steps_for(admin)
    to_do = next((step for step in steps if not (step.is_done or step.is_optional)), None)
    return render(request, "setup/guide.html", {"steps": steps, "to_do": to_do})


@page(Role.ADMIN)
def first_drill(request: HttpRequest, admin: Grant) -> HttpResponse:
    """An administrator sees no incident, so for her first drill she takes a role that does."""
    hers = managed(admin)
    site = next((each for each in admin.region.chain() if each in hers), None)
    if site and request.method == "POST":
        invitation = invite(admin, username=admin.name, role=Role.CONTROL, hospital=site)
        use_grant(request.session, invitation.grant)
        return redirect("drills:index")
    return render(request, "setup/first_drill.html", {"site": site})


@require_safe
@page(Role.ADMIN)
def history(request: HttpRequest, admin: Grant) -> HttpResponse:
    changes = Paginator(admin.region.changes.order_by("-pk"), 100).get_page(request.GET.get("page"))
    return render(request, "setup/history.html", {"changes": changes})
