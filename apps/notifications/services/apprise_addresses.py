"""Reading an Apprise address into a route. Apprise is slow to import, so that is put off."""

import re
from email.utils import formataddr
from functools import lru_cache, partial
from typing import Any
from urllib.parse import unquote

from apps.core.refusals import Refusal
from apps.notifications import phone_numbers
from apps.notifications.services import texts
from apps.notifications.services.mail import MailServer
from apps.notifications.services.route import (
    TAKEN,
    UNREACHABLE,
    Message,
    Receipt,
    Recipient,
    Route,
    refused,
)

# What Apprise makes of an address: the arguments of its service's class, and that class's object.
Parts = dict[str, Any]
Service = Any

SMTP = {"mailto", "mailtos"}
MAIL = {*SMTP, "o365", "ses", "sendgrid", "mailgun"}
TEXT = {"twilio", "vonage", "sns", "sinch", "telnyx", "clicksend"}
TEAMS = {"workflow", "workflows"}
CHAT = {*TEAMS, "slack", "gchat", "webex", "wxteams", "mmost", "mmosts"}
ON_CALL = {"pagerduty", "opsgenie", "goalert", "goalerts", "pover", "ntfy", "ntfys"}
OWN = {"json", "jsons", "form", "forms", "xml", "xmls"}
# Apprise can also write to the server's log, desktop and devices, and gains schemes with each
# release. So these are allowed, and not those refused.
SCHEMES = MAIL | TEXT | CHAT | ON_CALL | OWN
# These options name a file on the server, which would be read and sent.
FILE_OPTIONS = ("template", "pgp", "wkd")

# They answer "accepted" first, and only then find out whether the page can go anywhere.
UNCONFIRMED = {*TEAMS, "opsgenie"}
OWN_SENDERS = {"vonage": texts.by_vonage, "clicksend": texts.by_clicksend}
# What makes each service wake someone, unless the address says otherwise.
URGENT: dict[str, Parts] = {
    "pagerduty": {"severity": "critical"},
    "opsgenie": {"priority": "P1"},
    "pover": {"priority": "emergency", "interval": 60, "expire": 1800},
    "ntfy": {"priority": "max"},
    "ntfys": {"priority": "max"},
}

UNESCAPED = (
    "The address cannot be read: its username or password may hold @, /, # or ?. "
    "Write those as %40, %2F, %23 and %3F."
)
SPLIT_PASSWORD = (
    "Part of the password may be read as a recipient. Write @, /, # and ? in it as "
    "%40, %2F, %23 and %3F, and name every recipient after to=."
)
NOBODY = "This address names nobody to page."


@lru_cache(maxsize=1024)  # Readiness reads every contact every few seconds.
def read(address: str) -> Route:
    """Nothing is sent, and no problem quotes the address."""
    try:
        parts, service = _parse(address)
    except Refusal as refusal:
        return Route("", problem=str(refusal))
    scheme = parts["schema"]
    find = _mailboxes if scheme in MAIL else _phones if scheme in TEXT else _channels
    recipients, problem = find(parts, service)
    return Route(
        "Teams" if scheme in TEAMS else str(service.service_name),
        tuple(recipients),
        problem or ("" if recipients else NOBODY),
        confirms=scheme not in UNCONFIRMED,
    )


def _parse(address: str) -> tuple[Parts, Service]:
    from apprise.plugins import url_to_dict

    scheme, _, rest = address.partition("://")
    scheme = scheme.lower()
    if scheme == "plivo":
        raise Refusal("Pages cannot go by Plivo: Apprise posts them to a wrong address.")
    # Apprise knows some services' own https links, such as Teams'.
    if scheme not in {*SCHEMES, "https"}:
        raise Refusal("Pages cannot be sent to this kind of address. See the examples.")
    if scheme in {*SMTP, *OWN, "clicksend"} and _has_unescaped_login(rest):
        raise Refusal(UNESCAPED)
    try:
        parts = url_to_dict(address)  # type: ignore[no-untyped-call]
    except (ValueError, TypeError):
        parts = None
    if parts and any(name.lower().startswith(FILE_OPTIONS) for name in parts.get("qsd", ())):
        raise Refusal("An address may not name a template or a key file.")
    service = _service(parts) if parts and parts["schema"] in SCHEMES else None
    if service is None:
        raise Refusal("This address is incomplete or was not understood. See the examples.")
    return parts, service


def _has_unescaped_login(rest: str) -> bool:
    """Apprise would take a piece of the password for the host, and send the rest to it."""
    before_path = re.split(r"[/?]", rest)[0]
    if "@" in before_path:
        return before_path.count("@") > 1 or "#" in before_path
    return "@" in rest and bool(re.fullmatch(r"[^:\[]*:(?![0-9]{1,5}$).*", before_path))


def _service(parts: Parts) -> Service | None:
    from apprise import Apprise, AppriseAsset

    # With a time limit it would send from a small shared pool, which one slow service can fill.
    return Apprise.instantiate(dict(parts), asset=AppriseAsset(service_timeout=0))


def _mailboxes(parts: Parts, service: Service) -> tuple[list[Recipient], str]:
    """Those in copy are recipients like any other, or they would get a copy for each."""
    named = [each if isinstance(each, str) else each[1] for each in service.targets]
    mailboxes = dict.fromkeys([*named, *sorted(service.cc), *sorted(service.bcc)])
    problem = "One of its recipients is not a mail address." if service.invalid_targets else ""
    if parts["schema"] not in SMTP:
        alone = {name: value for name, value in parts.items() if name not in {"cc", "bcc"}}
        return [_through_apprise(alone, each, shown=each) for each in mailboxes], problem
    if not service.smtp_host:
        return [], "This address names no mail server."
    if _may_have_split_its_password(parts, service):
        problem = SPLIT_PASSWORD
    name, sender = service.from_addr
    replies = {"Reply-To": ", ".join(sorted(service.reply_to))} if service.reply_to else {}
    server = MailServer(
        host=service.smtp_host,
        port=service.port,
        security=service.secure_mode,
        sender=formataddr((name or "", sender)),
        username=service.user or "",
        password=service.password or "",
        verify=service.verify_certificate,
        headers=replies | service.headers,
    )
    return [server.recipient(each) for each in mailboxes], problem


def _may_have_split_its_password(parts: Parts, service: Service) -> bool:
    """In mailto://user:12/34@smtp.example.org, Apprise finds a host "user" and a mailbox "34@"."""
    if "@" not in unquote(parts.get("fullpath") or ""):
        return False
    is_a_word = not re.search(r"[.:]|^localhost$", service.smtp_host)
    is_odd = bool(service.password) or parts.get("port") not in {None, 25, 465, 587, 2525}
    return is_odd and (is_a_word or "to" in parts["qsd"])


def _phones(parts: Parts, service: Service) -> tuple[list[Recipient], str]:
    """Apprise drops a number that it cannot read, and with none left texts the sender's own."""
    from apprise.utils.parse import parse_phone_no

    scheme, recipients, problem = parts["schema"], [], ""
    if len(sender := phone_numbers.digits_of(getattr(service, "source", ""))) > 6:
        if not phone_numbers.is_whole(sender):
            return [], _not_whole(sender)
    for target in dict.fromkeys(parse_phone_no(parts["targets"], prefix=True)):
        number = target.removeprefix("w:")  # Twilio's mark for WhatsApp.
        digits = phone_numbers.digits_of(number)
        if not phone_numbers.LOOKS_LIKE_ONE.fullmatch(number):
            if scheme == "sns" and number.removeprefix("#") in service.topics:
                recipients.append(_through_apprise(parts, target, shown=target))
            else:
                problem = "One of its recipients is not a phone number."
        elif not phone_numbers.is_whole(digits):
            problem = _not_whole(number)
        elif send := OWN_SENDERS.get(scheme):
            recipients.append(
                Recipient(phone_numbers.shown(digits), partial(send, service, digits))
            )
        else:
            plain = target.removesuffix(number) + digits
            recipients.append(_through_apprise(parts, plain, shown=phone_numbers.shown(digits)))
    return recipients, problem


def _not_whole(number: str) -> str:
    return f"{number} is not a whole number. Give its country and area codes, as in 12535550142."


def _channels(parts: Parts, service: Service) -> tuple[list[Recipient], str]:
    """Keys and topics are as good as passwords, so only a host or a chat's channel is shown."""
    from apprise.utils.parse import parse_list

    scheme = parts["schema"].removesuffix("s")
    is_hosted = scheme in {*OWN, "mmost", "goalert"} or getattr(service, "mode", "") == "private"
    host = service.host if is_hosted else ""
    targets = parse_list(parts.get("targets"))  # type: ignore[no-untyped-call]
    invalid = getattr(service, "invalid_targets", [])
    problem = "One of its recipients was not understood." if invalid else ""
    if not targets and scheme not in {"goalert", "ntfy"}:
        return [Recipient(host, partial(_send, parts))], problem
    return [
        _through_apprise(parts, each, shown=each if scheme in {"slack", "mmost"} else host)
        for each in targets
        if each not in invalid
    ], problem


def _through_apprise(parts: Parts, target: str, *, shown: str) -> Recipient:
    """Each is sent to alone, so that one who has the page is left out of the next try."""
    return Recipient(shown, partial(_send, parts | {"targets": [target]}))


def _send(parts: Parts, message: Message) -> Receipt:
    from apprise import Apprise, NotifyFormat, NotifyType

    urgency = URGENT.get(parts["schema"], {}) if message.urgent else {}
    chosen = {name: value for name, value in urgency.items() if not parts.get(name)}
    # After most redirects a POST becomes a GET, and a login page would answer 200.
    service = _service({"redirect": False} | parts | chosen | {"rto": message.patience})
    if service is None:
        return refused("One of its recipients was not understood.")
    if parts["schema"] in {"webex", "wxteams"}:  # Apprise adds a second slash to Webex's own.
        service.notify_url = service.notify_url.removesuffix("/")
    # Twilio obeys a call's text if it begins with a tag, so what was typed never comes first.
    title, body = (
        ("", message.whole) if parts["schema"] == "twilio" else (message.title, message.body)
    )
    with Apprise(service).notify(
        body, title, NotifyType.WARNING, body_format=NotifyFormat.TEXT
    ) as result:
        if result:
            return TAKEN
        said = " ".join(entry.message for entry in result.logs())
    if not (code := re.search(r"error=([0-9]{3,6})\b", said)):
        is_unreachable = "connection error" in said.lower()
        return UNREACHABLE if is_unreachable else refused("The service refused it.")
    if code[1] in {"307", "308"} and "redirect" not in parts:  # These two keep the POST.
        return _send(parts | {"redirect": True}, message)
    # Slack's bots refuse inside a 200.
    return refused(f"The service refused it{'' if code[1] == '200' else f' (error {code[1]})'}.")
