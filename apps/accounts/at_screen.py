"""Who is at the screen of a shared login. It is their word, and no proof."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from django.contrib.sessions.backends.base import SessionBase
from django.utils import timezone
from django.utils.text import Truncator

from apps.core import limits

LONGEST_NAME = 40
SHIFT = timedelta(hours=12)


@dataclass(frozen=True, slots=True)
class AtScreen:
    name: str
    until: datetime

    def signing_for(self, login: str) -> str:
        """As in "st-peter-ed (Dana)", and short enough for any column that holds a name."""
        person = f" ({self.name})"
        return Truncator(login).chars(limits.NAME_LENGTH - len(person)) + person


def who_is_at(session: SessionBase) -> AtScreen | None:
    name, until = session.get("at_screen", ("", 0))
    if until <= timezone.now().timestamp():
        return None
    return AtScreen(name, datetime.fromtimestamp(until, UTC))


def say_who_is_at(session: SessionBase, name: str) -> None:
    """For one shift, so that a wall screen does not sign for someone who has gone home."""
    if name := " ".join(name.split()):
        session["at_screen"] = (name, (timezone.now() + SHIFT).timestamp())
    else:
        session.pop("at_screen", None)
