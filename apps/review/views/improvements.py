from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_http_methods

from apps.accounts.models import Grant
from apps.core.refusals import NotFound
from apps.incidents import access
from apps.review.access import SENDS_FINDINGS, incident_for
from apps.review.actions import improvements as actions
from apps.review.forms.improvements import ImprovementForm
from apps.review.views.tabs import render_tab
from apps.web.forms import refusals_shown_in
from apps.web.pages import page


@require_http_methods(["GET", "HEAD", "POST"])
@page()
def improvements(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    """The list. With `?item=`, its form and buttons act on that one, and else the form adds one."""
    actor = grant.actor
    incident, part = incident_for(actor, incident_id, access.READERS)
    listed = {str(each.pk): each for each in incident.improvements.all()}
    item = listed.get(request.GET.get("item", ""))
    if "item" in request.GET and item is None:
        raise NotFound("There is no such improvement. Someone may have removed it.")
    if item and (button := request.POST.get("mark")):
        if button == "removed":
            actions.remove_improvement(actor, incident, improvement_id=item.pk)
        else:
            actions.mark_improvement(actor, incident, improvement_id=item.pk, done=button == "done")
        return redirect(request.path)
    form = ImprovementForm(request.POST or None, initial=model_to_dict(item) if item else None)
    if form.is_valid():
        with refusals_shown_in(form):
            if item:
                values = form.cleaned_data
                actions.change_improvement(actor, incident, improvement_id=item.pk, **values)
            else:
                actions.add_improvement(actor, incident, **form.cleaned_data)
            return redirect(request.path)
    return render_tab(
        request,
        "improvements",
        incident,
        part,
        form=form,
        item=item,
        listed=listed.values(),
        may_change=part in SENDS_FINDINGS and incident.ended_at,
    )
