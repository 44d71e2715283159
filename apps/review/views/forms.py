from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from apps.accounts.models import Grant
from apps.core import clock
from apps.incidents import access
from apps.regions.models import Hospital
from apps.review.exports import files, forms
from apps.review.views.tabs import render_tab
from apps.web.pages import page


@require_safe
@page()
def form(request: HttpRequest, grant: Grant, incident_id: int, name: str) -> HttpResponse:
    filled = _fill(request, grant, incident_id, name, exported=False)
    receivers = Hospital.objects.filter(
        Q(pk__in=filled.incident.patients.values("surge__hospital"))
        | Q(pk__in=filled.incident.loads.values("origin"))
    )
    return render_tab(
        request,
        "form",
        filled.incident,
        filled.part,
        form=filled,
        titles={
            key: title
            for key, title in forms.TITLES.items()
            if filled.part in access.REVIEWERS or key in forms.IN_PARTS
        },
        receivers=sorted((filled.names.of(each), each.pk) for each in receivers),
        made_at=clock.now(),
    )


@require_safe
@page()
def form_file(
    request: HttpRequest, grant: Grant, incident_id: int, name: str, ending: str
) -> HttpResponse:
    files.check_format(ending)
    return files.as_file(_fill(request, grant, incident_id, name, exported=True), ending)


def _fill(
    request: HttpRequest, grant: Grant, incident_id: int, name: str, *, exported: bool
) -> forms.FilledForm:
    hospital_id = request.GET.get("hospital", "").replace("\0", "")
    return forms.fill(grant.actor, incident_id, name, hospital_id=hospital_id, exported=exported)
