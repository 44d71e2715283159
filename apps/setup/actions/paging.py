"""Who is paged, and the accounts that a region's mail, texts and calls go out through."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from apps.accounts.history import record
from apps.accounts.models import Grant
from apps.core.refusals import Refusal
from apps.notifications import calls, paging
from apps.notifications.models import Contact, MailAccount, TwilioAccount
from apps.regions.models import Hospital
from apps.setup.ownership import lock

# A saved password goes only to the server that it was typed for.
WHERE_A_PASSWORD_GOES = ("host", "port", "security", "username")


@transaction.atomic
def add_contacts(
    admin: Grant,
    *,
    hospital: Hospital,
    label: str,
    addresses: Mapping[Contact.By, str],
    drills: bool,
    link: str,
) -> list[Contact]:
    """One contact for each way of reaching her: all of them, or none."""
    if not addresses:
        raise Refusal("Give a mail address, a number or another service's address.")
    lock(admin.region)
    added = [
        paging.add_contact(
            admin.region,
            hospital=hospital,
            label=label,
            by=by,
            address=address,
            drills=drills,
            link=link,
        )
        for by, address in addresses.items()
    ]
    record(admin.region, admin.name, f"Began paging {label} at {hospital}.")
    return added


@transaction.atomic
def remove_contact(admin: Grant, contact: Contact) -> None:
    record(admin.region, admin.name, f"Stopped paging {contact} at {contact.hospital}.")
    contact.delete()


def send_test(contact: Contact) -> None:
    if contact.by == Contact.By.CALL:
        calls.place_test_call(contact)
    else:
        paging.queue_test_page(contact)


@transaction.atomic
def set_mail_account(admin: Grant, *, password: str, **server: Any) -> None:
    """With no password given, the saved one stays."""
    lock(admin.region)
    if password and not server["username"]:
        raise Refusal("Give the username that goes with the password.", field="username")
    if server["username"] and not password:
        same = {name: server[name] for name in WHERE_A_PASSWORD_GOES}
        if not (saved := MailAccount.objects.filter(region=admin.region, **same).first()):
            raise Refusal("Give the password for this username and server.", field="password")
        password = saved.password
    account, _ = MailAccount.objects.update_or_create(
        region=admin.region, defaults=server | {"password": password}
    )
    record(admin.region, admin.name, f"Set mail to go from {account}.")


@transaction.atomic
def set_twilio_account(admin: Grant, *, sid: str, token: str, number: str) -> None:
    """With no token given, the saved one stays."""
    lock(admin.region)
    if not token:
        if not (saved := TwilioAccount.objects.filter(region=admin.region, sid=sid).first()):
            raise Refusal("Give this account's auth token.", field="token")
        token = saved.token
    account, _ = TwilioAccount.objects.update_or_create(
        region=admin.region, defaults={"sid": sid, "token": token, "number": number}
    )
    record(admin.region, admin.name, f"Set texts and calls to go from {account}, through Twilio.")


@transaction.atomic
def remove_account(admin: Grant, account: MailAccount | TwilioAccount) -> None:
    record(admin.region, admin.name, f"Stopped sending from {account}.")
    account.delete()
