"""Mail, text and chat services: whom a contact reaches, and one try at reaching them."""

from concurrent.futures import ThreadPoolExecutor, wait

from apps.core.refusals import Refusal
from apps.notifications import phone_numbers
from apps.notifications.models import Contact, MailAccount, TwilioAccount
from apps.notifications.services.apprise_addresses import FILE_OPTIONS, SCHEMES, read
from apps.notifications.services.route import SILENT, Message, Outcome, Receipt, Route

__all__ = ["FILE_OPTIONS", "SCHEMES", "TIMEOUT_SECONDS", "route_of", "send", "service_of"]

TIMEOUT_SECONDS = 15
ACCEPTED = Receipt(Outcome.UNCONFIRMED, "This service does not say whether a page went out.")
DONE = {Outcome.TAKEN, Outcome.UNCONFIRMED}


def service_of(address: str) -> str:
    """The name of the service that this address reaches. Nothing is sent."""
    route = read(address)
    if route.problem:
        raise Refusal(route.problem, field="address")
    return route.service


def route_of(contact: Contact) -> Route:
    if contact.by == Contact.By.ADDRESS:
        return read(contact.address)
    if contact.by == Contact.By.MAIL:
        try:
            recipient = contact.region.mail_account.server.recipient(contact.address)
        except MailAccount.DoesNotExist:
            return Route(
                contact.service, problem=f"Set up a mail server to reach {contact.address}."
            )
    else:
        try:
            recipient = contact.region.twilio_account.twilio.recipient(contact.address)
        except TwilioAccount.DoesNotExist:
            number = phone_numbers.shown(contact.address)
            return Route(contact.service, problem=f"Set up a Twilio account to reach {number}.")
    return Route(contact.service, (recipient,))


def send(
    address: str | Route,
    *,
    title: str,
    body: str,
    urgent: bool = True,
    receipts: dict[int, Receipt] | None = None,
) -> bool:
    """Try each recipient at once. Return whether no further try is called for.

    `receipts` carries what became of each from one try to the next, by its place in the route.
    """
    route = read(address) if isinstance(address, str) else address
    receipts = {} if receipts is None else receipts
    done = {place for place, receipt in receipts.items() if receipt.outcome in DONE}
    # The sockets outwait this try, so that a slow answer is never mistaken for a refusal.
    message = Message(title, body, urgent, patience=TIMEOUT_SECONDS + 1)
    threads = ThreadPoolExecutor(len(route.recipients) or 1, "carrier")
    tries = {
        place: threads.submit(recipient.send, message)
        for place, recipient in enumerate(route.recipients)
        if place not in done
    }
    answered = wait(tries.values(), timeout=TIMEOUT_SECONDS).done
    threads.shutdown(wait=False)
    for place, attempt in tries.items():
        receipt = attempt.result() if attempt in answered else SILENT
        receipts[place] = _in_light_of(receipts.get(place), receipt, route)
    return bool(receipts) and all(each.outcome in DONE for each in receipts.values())


def _in_light_of(earlier: Receipt | None, latest: Receipt, route: Route) -> Receipt:
    """A page that met silence is sent once more, since a second copy is better than none."""
    if latest.outcome is Outcome.TAKEN:
        return latest if route.confirms else ACCEPTED
    if earlier and earlier.outcome is Outcome.SILENT:
        is_silent_again = latest.outcome is Outcome.SILENT
        return Receipt(Outcome.UNCONFIRMED, latest.cause) if is_silent_again else earlier
    return latest
