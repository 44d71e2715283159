from django.contrib import messages
from django.db import transaction
from django.db.models import OuterRef, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from apps.accounts import history
from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.notifications import paging
from apps.notifications.models import Page
from apps.setup.forms.paging import EXAMPLES, ContactForm
from apps.web.forms import refusals_shown_in
from apps.web.links import public_url
from apps.web.pages import page


@require_http_methods(["GET", "HEAD", "POST"])
@page(Role.ADMIN)
def contacts(request: HttpRequest, grant: Grant) -> HttpResponse:
    region = grant.region
    form = ContactForm(request.POST or None, region=region)
    if form.is_valid():
        with refusals_shown_in(form):
            link = public_url(request, "/")
            contact = paging.add_contact(region, link=link, **form.cleaned_data)
            history.record(region, grant.name, f"Began paging {contact} at {contact.hospital}.")
            messages.success(request, f"Added {contact}. Send it a test.")
            return redirect("setup:paging")
    latest = Page.objects.filter(contact=OuterRef("pk")).order_by("-pk")[:1]
    listed = (
        region.contacts.select_related("hospital")
        .defer("address")
        .annotate(
            state=Subquery(latest.values("state")),
            paged_at=Subquery(latest.values("created_at")),
        )
        .order_by("hospital__name", "label")
    )
    unpaged = form.hospitals.filter(contacts=None)
    context = {"form": form, "contacts": listed, "unpaged": unpaged, "examples": EXAMPLES}
    return render(request, "setup/paging.html", context, status=400 if form.errors else 200)


@require_POST
@page(Role.ADMIN)
def test_contact(request: HttpRequest, grant: Grant, contact_id: int) -> HttpResponse:
    contact = get_object_or_404(grant.region.contacts, pk=contact_id)
    paging.queue_test_page(contact)
    messages.success(request, f"A test is on its way to {contact}. Reload to see how it went.")
    return redirect("setup:paging")


@require_POST
@page(Role.ADMIN)
def remove_contact(request: HttpRequest, grant: Grant, contact_id: int) -> HttpResponse:
    contact = get_object_or_404(grant.region.contacts, pk=contact_id)
    with transaction.atomic():
        history.record(grant.region, grant.name, f"Stopped paging {contact} at {contact.hospital}.")
        contact.delete()
    messages.success(request, f"Removed {contact}.")
    return redirect("setup:paging")
