"""Across incidents: the list, and each hospital's answer times."""

from datetime import timedelta

from django.core.paginator import Paginator
from django.db.models import Count, Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.core import clock
from apps.incidents.models import Patient
from apps.review.access import listed_for, reviewed_by
from apps.review.charts import answer_times as chart
from apps.review.forms.filters import FilterForm, PeriodForm
from apps.review.queries.answers import answer_times
from apps.review.queries.critiques import critiques_by
from apps.review.queries.due import owing_review, standing_of
from apps.web.pages import page

PAGE_SIZE = 50
REVIEWING = (Role.AUDITOR, Role.CONTROL)


@require_safe
@page(*REVIEWING, Role.RECEIVER, Role.SCENE)
def index(request: HttpRequest, grant: Grant) -> HttpResponse:
    form, actor = FilterForm(request.GET), grant.actor
    incidents = (
        form.narrow(listed_for(actor))
        .select_related("control")
        .prefetch_related("findings")
        .annotate(
            is_reviewer=Exists(reviewed_by(actor).filter(pk=OuterRef("pk"))),
            has_critique=Exists(critiques_by(actor).filter(incident=OuterRef("pk"))),
        )
        .order_by("-started_at", "-pk")
    )
    shown = Paginator(incidents, PAGE_SIZE).get_page(request.GET.get("page"))
    counted = Patient.objects.current().filter(incident__in=[each.pk for each in shown])
    patients = dict(counted.order_by().values_list("incident").annotate(Count("pk")))
    context = {
        "form": form,
        "page": shown,
        "rows": [(each, standing_of(each), patients.get(each.pk, 0)) for each in shown],
        "owed": [(each, standing_of(each)) for each in owing_review(reviewed_by(actor))],
        "is_reviewer": grant.role in REVIEWING,
    }
    return render(request, "review/index.html", context)


@require_safe
@page(*REVIEWING)
def answers(request: HttpRequest, grant: Grant) -> HttpResponse:
    today = timezone.localdate(clock.now())
    form = PeriodForm(request.GET or {"since": today - timedelta(days=365), "until": today})
    incidents = form.narrow(reviewed_by(grant.actor))
    groups = []
    for title, drill in (("Real incidents", False), ("Drills", True)):
        times = answer_times(incidents.filter(drill=drill))
        groups.append((title, times, chart.draw(times)))
    context = {"form": form, "groups": groups, "is_reviewer": True}
    return render(request, "review/answers.html", context)
