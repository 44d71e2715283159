"""Vonage and ClickSend refuse inside an HTTP 200, which Apprise takes for success."""

import re
from collections.abc import Callable
from typing import Any

from apps.notifications.services.route import (
    CONNECT_SECONDS,
    TAKEN,
    UNREACHABLE,
    Message,
    Receipt,
    refused,
)


def by_vonage(account: Any, number: str, message: Message) -> Receipt:
    """`account` is Apprise's reading of the address."""
    sent = {
        "api_key": account.apikey,
        "api_secret": account.secret,
        "ttl": account.ttl,
        "from": account.source,
        "to": number,
        "text": message.whole,
        "type": "text" if message.whole.isascii() else "unicode",
    }
    return _post(account, message, lambda answer: answer["messages"], good="0", data=sent)


def by_clicksend(account: Any, number: str, message: Message) -> Receipt:
    return _post(
        account,
        message,
        lambda answer: answer["data"]["messages"],
        good="SUCCESS",
        json={"messages": [{"to": f"+{number}", "body": message.whole}]},
        auth=(account.user, account.password),
    )


def _post(
    account: Any, message: Message, parts_of: Callable[[Any], Any], *, good: str, **request: Any
) -> Receipt:
    import requests

    name, timeout = account.service_name, (CONNECT_SECONDS, message.patience)
    try:
        answer = requests.post(
            account.notify_url, timeout=timeout, verify=account.verify_certificate, **request
        )
    except requests.RequestException:
        return UNREACHABLE
    if answer.status_code != 200:
        return refused(f"{name} refused it (error {answer.status_code}).")
    try:
        # A long text goes in parts, and each has a status of its own.
        statuses = {str(part["status"]) for part in parts_of(answer.json())}
    except (ValueError, LookupError, TypeError):
        statuses = set()
    if statuses == {good}:
        return TAKEN
    status = min(statuses - {good}, default="")
    known = re.fullmatch(r"\w{1,40}", status)
    return refused(f"{name} refused it (status {status})." if known else f"{name} did not take it.")
