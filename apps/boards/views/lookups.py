"""Small parts of a board that are fetched by themselves."""

from django.db.models import Q, Value
from django.db.models.functions import Length, Replace
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST

from apps.accounts.models import Grant
from apps.boards.forms import Subject
from apps.boards.forms.loads import SendLoad
from apps.boards.forms.transfers import Transfer
from apps.boards.trips import with_troubles
from apps.core import limits
from apps.incidents import access
from apps.incidents.actions.transfer import SENDERS
from apps.regions.models import Hospital
from apps.web.pages import page

FOUND_SHOWN = 8


@require_POST
@page()
def find_load(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    """It is posted, so that no tag is ever in an address."""
    incident, part = access.incident_to_read(grant.actor, incident_id, access.CHAIN)
    typed = request.POST.get("find", "").replace("\0", "").strip()[: limits.NAME_LENGTH]
    tagged = incident.patients.filter(tag__icontains=typed).values("load")
    loads = incident.loads.alias(closed_up=Replace("unit", Value(" "))).filter(
        Q(closed_up__icontains=typed.replace(" ", "")) | Q(pk__in=tagged)
    )
    found = loads.order_by(Length("unit"), "-pk").values_list("pk", flat=True)
    context = {
        "typed": typed,
        "trips": with_troubles(found[:FOUND_SHOWN]) if typed else [],
        "directs": part in access.COMMAND,
        "do": f"{reverse('boards:incident', args=[incident_id])}do/",
    }
    return render(request, "boards/parts/found_loads.html", context)


@require_POST
@page()
def hospital_lists(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    """The load form's lists, with the minutes as they are now and her choices kept."""
    incident, part = access.incident_to_read(grant.actor, incident_id, access.COMMAND)
    form = SendLoad(Subject(grant.actor, incident, part), request.POST, inline=True)
    lists = [form[name] for name in ("requested", "elsewhere") if name in form.fields]
    # Whole, since a list whose options are swapped one by one ends up with the last one chosen.
    return HttpResponse(each.as_widget(attrs={"hx-swap-oob": "true"}) for each in lists)


@require_POST
@page()
def transfer_advice(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    incident, part = access.incident_to_read(grant.actor, incident_id, SENDERS)
    hospital = Hospital.objects.by_id(request.GET.get("hospital", "").replace("\0", ""))
    form = Transfer(Subject(grant.actor, incident, part, hospital=hospital), request.POST)
    return render(request, "boards/forms/transfer_advice.html", {"form": form})
