"""What every service has in common: whom it reaches, and what became of a message to each."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

CONNECT_SECONDS = 5


@dataclass(frozen=True, slots=True)
class Message:
    title: str
    body: str
    urgent: bool
    patience: float  # Seconds to wait for the service's answer.

    @property
    def whole(self) -> str:
        return f"{self.title}\n{self.body}"


class Outcome(StrEnum):
    TAKEN = "taken"
    REFUSED = "refused"  # It did not go out, so another try is safe.
    SILENT = "silent"  # No answer came, so another try may be a second copy.
    UNCONFIRMED = "unconfirmed"


@dataclass(frozen=True, slots=True)
class Receipt:
    outcome: Outcome
    cause: str = ""  # A sentence. It never quotes the service, which may quote a credential.


TAKEN = Receipt(Outcome.TAKEN)
SILENT = Receipt(Outcome.SILENT, "The service did not answer in time. It may have gone out.")
UNREACHABLE = Receipt(Outcome.REFUSED, "The service could not be reached.")


def refused(cause: str) -> Receipt:
    return Receipt(Outcome.REFUSED, cause)


@dataclass(frozen=True, slots=True)
class Recipient:
    shown: str  # Blank where naming it would give a secret away.
    send: Callable[[Message], Receipt]


@dataclass(frozen=True, slots=True)
class Route:
    """A route with a problem still reaches those recipients that it can."""

    service: str
    recipients: tuple[Recipient, ...] = ()
    problem: str = ""
    confirms: bool = True  # False if the service says yes before it has looked.

    @property
    def reaches(self) -> list[str]:
        return list(dict.fromkeys(each.shown for each in self.recipients if each.shown))

    @property
    def is_usable(self) -> bool:
        return bool(self.recipients)
