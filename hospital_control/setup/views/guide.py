from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from hospital_control.accounts.actors import Role
from hospital_control.accounts.models import Grant
from hospital_control.setup.queries.guide import steps_for
from hospital_control.web.pages import page


@require_safe
@page(Role.ADMIN)
def index(request: HttpRequest, admin: Grant) -> HttpResponse:
    steps = steps_for(admin)
    to_do = next((step for step in steps if not (step.is_done or step.is_optional)), None)
    return render(request, "setup/guide.html", {"steps": steps, "to_do": to_do})


@require_safe
@page(Role.ADMIN)
def history(request: HttpRequest, admin: Grant) -> HttpResponse:
    changes = Paginator(admin.region.changes.order_by("-pk"), 100).get_page(request.GET.get("page"))
    return render(request, "setup/history.html", {"changes": changes})
