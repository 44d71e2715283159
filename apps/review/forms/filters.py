"""Narrowing a list of incidents."""

from datetime import date

from django import forms
from django.db.models import Q

from apps.incidents.models import Incident
from apps.incidents.models.incident import IncidentQuerySet
from apps.review.queries.due import owing_review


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
