"""Mail, text and chat services, through Apprise. It is slow to import, so that is put off."""

from typing import TYPE_CHECKING

from apps.core.refusals import Refusal

if TYPE_CHECKING:
    from apprise import NotifyBase

TIMEOUT_SECONDS = 15

# Apprise can also write to the server's log, desktop and devices, and gains schemes with each
# release. So these are allowed, and not those refused.
SCHEMES = {
    *("mailto", "mailtos", "o365", "ses", "sendgrid", "mailgun"),
    *("twilio", "vonage", "sns", "plivo", "sinch", "telnyx", "clicksend"),
    *("workflow", "workflows", "slack", "gchat", "webex", "wxteams", "mmost", "mmosts"),
    *("pagerduty", "opsgenie", "goalert", "goalerts", "pover", "ntfy", "ntfys"),
    *("json", "jsons", "form", "forms", "xml", "xmls"),
}
# These options name a file on the server, which would be read and sent.
FILE_OPTIONS = ("template", "pgp", "wkd")


def service_of(address: str) -> str:
    """The name of the service that this address reaches. Nothing is sent."""
    return str(_carrier(address).service_name)


def send(address: str, *, title: str, body: str) -> bool:
    from apprise import Apprise, NotifyFormat, NotifyType

    try:
        carrier = _carrier(address)
    except Refusal:  # An upgrade has dropped its service.
        return False
    with Apprise(carrier).notify(
        body, title, NotifyType.WARNING, body_format=NotifyFormat.TEXT, timeout=TIMEOUT_SECONDS
    ) as result:
        return bool(result)


def _carrier(address: str) -> "NotifyBase":
    from apprise import Apprise
    from apprise.plugins import url_to_dict

    # No refusal quotes the address. Apprise knows some services' own https links, such as Teams'.
    if address.partition("://")[0].lower() not in {*SCHEMES, "https"}:
        raise _refusal("Pages cannot be sent to this kind of address. See the examples.")
    try:
        parts = url_to_dict(address)  # type: ignore[no-untyped-call]
    except (ValueError, TypeError):
        parts = None
    if parts and any(name.lower().startswith(FILE_OPTIONS) for name in parts.get("qsd", ())):
        raise _refusal("An address may not name a template or a key file.")
    carrier = Apprise.instantiate(parts) if parts and parts["schema"] in SCHEMES else None
    if carrier is None:
        raise _refusal("This address is incomplete or was not understood. See the examples.")
    return carrier


def _refusal(message: str) -> Refusal:
    return Refusal(message, field="address")
