"""Across incidents: the list, and each hospital's answer times."""

from datetime import date, timedelta

from django import forms
from django.core.paginator import Paginator
from django.db.models import Count, Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from hospital_control.accounts.actors import Role
from hospital_control.accounts.models import Grant
from hospital_control.core import clock
from hospital_control.incidents.models import Incident, Patient
from hospital_control.incidents.models.incident import IncidentQuerySet
from hospital_control.review.access import listed_for, reviewed_by
from hospital_control.review.answers import answer_times
from hospital_control.review.charts import answer_times as chart
from hospital_control.review.critique import critiques_by
from hospital_control.review.due import owing_review, standing_of
from hospital_control.web.pages import page

PAGE_SIZE = 50
REVIEWING = (Role.AUDITOR, Role.CONTROL)


def _day(label: str) -> forms.DateField:
    return forms.DateField(label=label, required=False, widget=forms.DateInput({"type": "date"}))


class PeriodForm(forms.Form):
    since = _day("From")
    until = _day("To")

    def clean_until(self) -> date | None:
        until: date | None = self.cleaned_data["until"]
        if until and until < (self.cleaned_data.get("since") or until):
            raise forms.ValidationError("That is before the first day.")
        return until

    def narrow(self, incidents: IncidentQuerySet) -> IncidentQuerySet:
        if not self.is_valid():
            return incidents.none()
        since, until = self.cleaned_data["since"], self.cleaned_data["until"]
        return incidents.filter(started_at__date__range=(since or date.min, until or date.max))


class FilterForm(PeriodForm):
    SHOWN = {
        "": "All",
        "real": "Real incidents",
        "drills": "Drills",
        "owed": "Review due",
        "reviewed": "Reviewed",
    }

    words = forms.CharField(label="Name or place", required=False)
    show = forms.ChoiceField(required=False, choices=list(SHOWN.items()))
    kind = forms.ChoiceField(required=False, choices=[("", "Any"), *Incident.Kind.choices])
    field_order = ["words", "show", "kind"]

    def narrow(self, incidents: IncidentQuerySet) -> IncidentQuerySet:
        incidents, asked = super().narrow(incidents), self.cleaned_data
        for word in asked.get("words", "").split()[:10]:
            incidents = incidents.filter(Q(name__icontains=word) | Q(place__icontains=word))
        if asked.get("kind"):
            incidents = incidents.filter(kind=asked["kind"])
        match asked.get("show"):
            case "real" | "drills" as shown:
                return incidents.filter(drill=shown == "drills")
            case "owed":
                return incidents.filter(pk__in=[each.pk for each in owing_review(incidents)])
            case "reviewed":
                return incidents.exclude(findings=None)
        return incidents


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
