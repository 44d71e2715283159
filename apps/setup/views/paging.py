from django.contrib import messages
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.core.text import listing
from apps.notifications import carriers
from apps.notifications.models import MailAccount, TwilioAccount
from apps.setup.actions import paging
from apps.setup.forms.paging import EXAMPLES, ContactForm, MailAccountForm, TwilioAccountForm
from apps.setup.queries.paging import standings
from apps.web.forms import posted, refusals_announced, refusals_shown_in
from apps.web.links import public_url
from apps.web.pages import is_htmx, page


@require_http_methods(["GET", "HEAD", "POST"])
@page(Role.ADMIN)
def contacts(request: HttpRequest, grant: Grant) -> HttpResponse:
    region = grant.region
    form = ContactForm(posted(request), region=region)
    if form.is_valid():
        with refusals_shown_in(form):
            given = form.cleaned_data
            added = paging.add_contacts(
                grant,
                hospital=given["hospital"],
                label=given["label"],
                addresses=form.addresses,
                drills=given["drills"],
                link=public_url(request, "/"),
            )
            routes = [carriers.route_of(each) for each in added]
            whom = listing(
                dict.fromkeys(w for each in routes for w in each.reaches or [each.service])
            )
            messages.success(request, f"Added {given['label']}: {whom}. Send it a test.")
            return redirect("setup:paging")
    listed = standings(region.contacts.all())
    if is_htmx(request):
        return render(request, "setup/paging_contacts.html", {"standings": listed})
    reached = [each.contact.hospital_id for each in listed if each.route.is_usable]
    context = {
        "form": form,
        "standings": listed,
        "unpaged": form.hospitals.exclude(pk__in=reached),
        "examples": EXAMPLES,
        "mail": MailAccount.objects.filter(region=region).first(),
        "twilio": TwilioAccount.objects.filter(region=region).first(),
    }
    return render(request, "setup/paging.html", context, status=400 if form.errors else 200)


@require_POST
@page(Role.ADMIN)
def test_contact(request: HttpRequest, grant: Grant, contact_id: int) -> HttpResponse:
    contact = get_object_or_404(grant.region.contacts, pk=contact_id)
    with refusals_announced(request):
        paging.send_test(contact)
        messages.success(request, f"Testing {contact}. The table shows how it goes.")
    return redirect("setup:paging")


@require_POST
@page(Role.ADMIN)
def remove_contact(request: HttpRequest, grant: Grant, contact_id: int) -> HttpResponse:
    contact = get_object_or_404(grant.region.contacts, pk=contact_id)
    paging.remove_contact(grant, contact)
    messages.success(request, f"Removed {contact}.")
    return redirect("setup:paging")


@require_http_methods(["GET", "HEAD", "POST"])
@page(Role.ADMIN)
def mail_account(request: HttpRequest, grant: Grant) -> HttpResponse:
    account = MailAccount.objects.filter(region=grant.region).first()
    if account and "remove" in request.POST:
        return _removed(request, grant, account)
    saved = model_to_dict(account, exclude=["password"]) if account else {}
    form = MailAccountForm(posted(request), initial=saved)
    if form.is_valid():
        with refusals_shown_in(form):
            paging.set_mail_account(grant, **form.cleaned_data)
            messages.success(request, "The mail server is saved. Send a contact a test.")
            return redirect("setup:paging")
    context = {"form": form, "account": account}
    return render(request, "setup/paging_mail.html", context, status=400 if form.errors else 200)


@require_http_methods(["GET", "HEAD", "POST"])
@page(Role.ADMIN)
def twilio_account(request: HttpRequest, grant: Grant) -> HttpResponse:
    account = TwilioAccount.objects.filter(region=grant.region).first()
    if account and "remove" in request.POST:
        return _removed(request, grant, account)
    saved = {"sid": account.sid, "number": str(account)} if account else {}
    form = TwilioAccountForm(posted(request), initial=saved)
    if form.is_valid():
        with refusals_shown_in(form):
            paging.set_twilio_account(grant, **form.cleaned_data)
            messages.success(request, "The Twilio account is saved. Send a contact a test.")
            return redirect("setup:paging")
    context = {"form": form, "account": account, "site": public_url(request, "/")}
    return render(request, "setup/paging_twilio.html", context, status=400 if form.errors else 200)


def _removed(
    request: HttpRequest, grant: Grant, account: MailAccount | TwilioAccount
) -> HttpResponse:
    paging.remove_account(grant, account)
    messages.success(request, f"Nothing is sent from {account} any more.")
    return redirect("setup:paging")
