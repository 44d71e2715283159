"""Telling a browser of an alarm while its page is closed. What is due is derived from the inbox."""

import base64
import json
import logging
import re
from datetime import timedelta
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest
from django.utils.crypto import salted_hmac

from apps.accounts.models import Grant
from apps.core import clock
from apps.core.refusals import Conflict, Forbidden, Refusal
from apps.notifications import addresses
from apps.notifications.background import let_go_of_the_database
from apps.notifications.inboxes import last_numbers
from apps.notifications.models import Kind, Notification, Subscription
from apps.notifications.paging import TOO_OLD, text_of
from apps.notifications.sending import LEASE, RETRY_AFTER

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.ec import EllipticCurvePrivateKey

logger = logging.getLogger(__name__)

# Those of Chrome, Firefox, Safari and Edge. A browser names the address, and we post to it.
KNOWN_SERVICES = re.compile(
    r"https://(fcm\.googleapis\.com|updates\.push\.services\.mozilla\.com"
    r"|[a-z0-9-]+\.push\.apple\.com|[a-z0-9-]+\.notify\.windows\.com)"
)
ENDPOINT = re.compile(r"(?P<origin>https?://[a-z0-9.-]+(:[0-9]+)?)/[!-~]{1,2000}")
DEVICES_A_ROLE = 100
TIMEOUT_SECONDS = 10
KEPT_FOR = timedelta(minutes=10)  # By the service, for a phone that is out of signal.
LONGEST_TEXT = 500  # A push holds 4 KB.
GONE = {404, 410}
# These change what to expect, even where they ring no screen.
QUIET_NEWS = (Kind.STANDARD_TALLY, Kind.DIVERTED, Kind.CANCELED, Kind.STAND_DOWN)
IN_SESSION = "push_endpoint"


def public_key() -> str:
    """What a browser subscribes with, so that its service takes pushes from nobody else."""
    from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

    point = _key().public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
    return base64.urlsafe_b64encode(point).decode().rstrip("=")


@transaction.atomic
def subscribe(grant: Grant, *, endpoint: str, p256dh: str, auth: str) -> None:
    """A browser hears for one role: the last that it asked for."""
    if not (inboxes := addresses.answered_by(grant.actor)):
        raise Forbidden("This role has no alarms.")
    if not _is_allowed(endpoint):
        raise Refusal("This browser uses a push service that this server does not send to.")
    if not _are_keys(p256dh, auth):
        raise Refusal("This browser's keys for push could not be read.")
    unsubscribe(endpoint)
    if grant.subscriptions.filter(inbox=inboxes[0]).count() >= DEVICES_A_ROLE:
        raise Conflict(f"This login has alerts on {DEVICES_A_ROLE} devices. Turn one off first.")
    last_seq = last_numbers(inboxes)
    Subscription.objects.bulk_create(
        [
            Subscription(
                grant=grant,
                inbox=inbox,
                login=_login_of(grant),
                endpoint=endpoint,
                p256dh=p256dh,
                auth=auth,
                seq=last_seq.get(inbox, 0),
                not_before=clock.now(),
            )
            for inbox in inboxes
        ],
        ignore_conflicts=True,  # A double tap.
    )


def unsubscribe(endpoint: str) -> None:
    Subscription.objects.filter(endpoint=endpoint).delete()


def unsubscribe_at_logout(*, request: HttpRequest, **signal: Any) -> None:
    if endpoint := request.session.get(IN_SESSION):
        unsubscribe(endpoint)


def subscription_of(grant: Grant, endpoint: str) -> Subscription | None:
    return grant.subscriptions.filter(endpoint=endpoint, login=_login_of(grant)).first()


def subscribed(inboxes: list[str]) -> list[Subscription]:
    found = _current().filter(inbox__in=inboxes)
    return [each for each in found if each.login == _login_of(each.grant)]


def send_test(grant: Grant, endpoint: str) -> None:
    if (subscription := subscription_of(grant, endpoint)) is None:
        raise Conflict("Alerts are off on this device.")
    text = "This is a test of alerts on this device. There is no incident."
    status = _post(subscription, title="TEST: Hospital Control", text=text, incident=None)
    if status in GONE:
        unsubscribe(endpoint)
        raise Conflict("The push service has dropped this device. Turn alerts on again.")
    if status is None:
        raise Conflict("The server could not reach this browser's push service.")
    if not _is_taken(status):
        raise Conflict(f"The push service refused it (error {status}).")


def due_pushes() -> list[int]:
    news = _worth_a_push().filter(inbox=OuterRef("inbox"), seq__gt=OuterRef("seq"))
    is_hers = Q(Exists(news), grant__only_incident=None)
    is_hers |= Q(Exists(news.filter(incident=OuterRef("grant__only_incident"))))
    due = _current().filter(is_hers, not_before__lte=clock.now())
    return list(due.order_by("attempts", "pk").values_list("pk", flat=True))


def send_push(subscription_id: int) -> None:
    """Make one attempt, unless another process has it. One push tells of all that is new."""
    now, row = clock.now(), Subscription.objects.filter(pk=subscription_id)
    subscription = _current().filter(pk=subscription_id, not_before__lte=now).first()
    if subscription is None:
        return
    if subscription.login != _login_of(subscription.grant):
        row.delete()
        return
    found = _worth_a_push().filter(inbox=subscription.inbox, seq__gt=subscription.seq)
    if only := subscription.grant.only_incident:
        found = found.filter(incident=only)
    news = list(found.order_by("-drill", "seq"))
    as_read = row.filter(not_before=subscription.not_before, seq=subscription.seq)
    if not news or not as_read.update(not_before=now + LEASE):
        return
    latest, more = news[-1], f" And {len(news) - 1} more." if len(news) > 1 else ""
    status = _post(
        subscription,
        title=("DRILL: " if latest.drill else "") + "Hospital Control",
        text=text_of(latest).removeprefix("DRILL: ")[:LONGEST_TEXT] + more,
        incident=latest.incident,
    )
    if status in GONE:
        unsubscribe(subscription.endpoint)
    elif _is_taken(status) or subscription.attempts >= len(RETRY_AFTER):
        row.update(seq=max(each.seq for each in news), attempts=0, not_before=clock.now())
        if not _is_taken(status):
            logger.warning("A push to %s was given up", subscription.inbox)
    else:
        again_at = clock.now() + RETRY_AFTER[subscription.attempts]
        row.update(attempts=subscription.attempts + 1, not_before=again_at)


def _current() -> QuerySet[Subscription]:
    return Subscription.objects.filter(grant__revoked_at=None).select_related("grant__user")


def _worth_a_push() -> QuerySet[Notification]:
    recent = Notification.objects.open().filter(created_at__gt=clock.now() - TOO_OLD)
    return recent.filter(Q(alarm=True) | Q(kind__in=QUIET_NEWS, drill=False))


def _post(subscription: Subscription, *, title: str, text: str, incident: int | None) -> int | None:
    """The service's status, or None if it gave none."""
    import requests
    from py_vapid import Vapid
    from pywebpush import WebPushException, webpush

    if not _is_allowed(subscription.endpoint):  # The operator has withdrawn its service.
        return 410
    let_go_of_the_database()
    keys = {"p256dh": subscription.p256dh, "auth": subscription.auth}
    shown = {"title": title, "body": text, "tag": f"{subscription.inbox} {incident}"}
    with requests.Session() as session:
        session.max_redirects = 0  # Or a service could send us anywhere.
        try:
            answer = webpush(
                {"endpoint": subscription.endpoint, "keys": keys},
                json.dumps(shown, ensure_ascii=False).encode(),
                vapid_private_key=Vapid(_key()),
                vapid_claims={"sub": _who_we_are()},
                ttl=int(KEPT_FOR.total_seconds()),
                headers={"Urgency": "high"},
                timeout=TIMEOUT_SECONDS,
                requests_session=session,
            )
        except WebPushException as refusal:
            answer = refusal.response
        except requests.RequestException:
            return None
    return None if answer is None else int(answer.status_code)


def _is_taken(status: int | None) -> bool:
    return status is not None and 200 <= status < 300


def _is_allowed(endpoint: str) -> bool:
    if not (parts := ENDPOINT.fullmatch(endpoint)):
        return False
    origin = parts["origin"]
    return bool(KNOWN_SERVICES.fullmatch(origin)) or origin in settings.PUSH_SERVICES


def _are_keys(p256dh: str, auth: str) -> bool:
    from cryptography.hazmat.primitives.asymmetric import ec

    if not (
        re.fullmatch(r"[\w-]{87}=?", p256dh, re.ASCII)
        and re.fullmatch(r"[\w-]{22}(==)?", auth, re.ASCII)
    ):
        return False
    try:
        point = base64.urlsafe_b64decode(f"{p256dh}==")
        ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), point)
    except ValueError:
        return False
    return True


def _key() -> "EllipticCurvePrivateKey":
    """Derived from the secret key, so every process has it and no backup does."""
    from cryptography.hazmat.primitives.asymmetric import ec

    secret = salted_hmac("web push", "key", algorithm="sha256").digest()
    # One bit short, so that it is always below the order of the curve.
    return ec.derive_private_key(int.from_bytes(secret) >> 1 | 1, ec.SECP256R1())


def _login_of(grant: Grant) -> str:
    secret = grant.user.password if grant.user else grant.token_hash
    return salted_hmac("web push login", secret, algorithm="sha256").hexdigest()


def _who_we_are() -> str:
    """Services ask whom to complain to. Apple's refuses `localhost`."""
    host = urlsplit(settings.PUBLIC_URL).hostname or ""
    return f"https://{host if '.' in host else 'localhost'}"
