"""Finding hospitals on a list that may cover the whole country."""

from collections import Counter

from django import forms
from django.db.models import Q
from django.http import QueryDict

from apps.core import limits
from apps.regions.lists.names import name_words
from apps.regions.models import Hospital, HospitalQuerySet, Region

SHORT_LIST = 60
WHOLE_STATE = "*"


class NameSearchForm(forms.Form):
    words = forms.CharField(label="Name or town", required=False, max_length=limits.NAME_LENGTH)

    def hospitals(self) -> HospitalQuerySet:
        if not (self.is_valid() and self.is_narrow()):
            return Hospital.objects.none()
        found = Hospital.objects.order_by("-receives", "name", "pk")
        for word in self.cleaned_data["words"].split():
            found = found.filter(Q(name__icontains=word) | Q(city__icontains=word))
        return found

    def is_narrow(self) -> bool:
        return bool(self.cleaned_data["words"])


class SearchForm(NameSearchForm):
    """It opens on the county that the region is named after."""

    area = forms.ChoiceField(label="County", required=False)

    field_order = ["area"]

    def __init__(self, region: Region, query: QueryDict) -> None:
        pairs = Hospital.objects.values_list("state", "county")
        self.counts = Counter((state.upper(), county.title()) for state, county in pairs)
        super().__init__(query or {"area": self._namesake(region)})
        by_state: dict[str, list[tuple[str, str]]] = {}
        for state, county in sorted(self.counts, key=lambda area: (area[0] != region.state, area)):
            where = state or "No state"
            label = f"{county or 'No county'}, {where} ({self.counts[state, county]})"
            whole = (f"{state}|{WHOLE_STATE}", f"{where}: every county")
            by_state.setdefault(where, [whole]).append((f"{state}|{county}", label))
        self.fields["area"].choices = [("", "Any"), *by_state.items()]  # type: ignore[attr-defined]

    def _namesake(self, region: Region) -> str:
        words = set(name_words(region.name))
        named = [
            (state, county)
            for state, county in self.counts
            if county and state == region.state and set(name_words(county)) <= words
        ]
        return "|".join(named[0]) if len(named) == 1 and self.counts.total() > SHORT_LIST else ""

    def is_narrow(self) -> bool:
        return any(self.cleaned_data.values()) or self.counts.total() <= SHORT_LIST

    def hospitals(self) -> HospitalQuerySet:
        found = super().hospitals()
        if area := self.cleaned_data.get("area"):
            state, _, county = area.partition("|")
            found = found.filter(state__iexact=state)
            return found if county == WHOLE_STATE else found.filter(county__iexact=county)
        return found
