"""Texts and calls through a region's Twilio account."""

from dataclasses import dataclass, field
from functools import partial

from django.conf import settings

from apps.notifications import phone_numbers
from apps.notifications.services.route import (
    CONNECT_SECONDS,
    SILENT,
    TAKEN,
    UNREACHABLE,
    Message,
    Receipt,
    Recipient,
    refused,
)

RING_SECONDS = 40
LONGEST_TEXT = 1600
CAUSES = {
    20003: "Twilio refused the account SID or the auth token.",
    20404: "Twilio knows no such account SID.",
    21210: "The account does not own the number that it calls from.",
    21211: "Twilio says that the number is not valid.",
    21219: "A trial account can call only the numbers that it has verified.",
    21606: "The account cannot send texts from its number.",
    21608: "A trial account can text only the numbers that it has verified.",
    21610: "This phone has replied STOP. It must reply START to get texts again.",
    21614: "Twilio says that this is not a mobile number.",
}


@dataclass(frozen=True)
class Twilio:
    sid: str
    token: str = field(repr=False)
    number: str

    def recipient(self, mobile: str) -> Recipient:
        return Recipient(phone_numbers.shown(mobile), partial(self._text, mobile))

    def call(self, number: str, *, script: str, report_to: str, patience: float) -> Receipt:
        """The script goes with the request, so it is heard even if Twilio cannot reach us."""
        order = {"Twiml": script, "StatusCallback": report_to, "Timeout": str(RING_SECONDS)}
        return self._post("Calls", number, order, patience)

    def _text(self, mobile: str, message: Message) -> Receipt:
        order = {"Body": message.whole[:LONGEST_TEXT]}
        return self._post("Messages", mobile, order, message.patience)

    def _post(self, resource: str, to: str, order: dict[str, str], patience: float) -> Receipt:
        import requests

        try:
            answer = requests.post(
                f"{settings.TWILIO_URL}/2010-04-01/Accounts/{self.sid}/{resource}.json",
                data={"From": self.number, "To": to, **order},
                auth=(self.sid, self.token),
                timeout=(CONNECT_SECONDS, patience),
                allow_redirects=False,
            )
        except requests.ReadTimeout:
            return SILENT
        except requests.RequestException:
            return UNREACHABLE
        if answer.status_code == 201:
            return TAKEN
        try:
            code = int(answer.json()["code"])
        except (ValueError, LookupError, TypeError):
            code = answer.status_code
        return refused(CAUSES.get(code, f"Twilio refused it (error {code})."))
