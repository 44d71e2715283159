"""What a browser has shown of who is using it, and whether that is enough for a role."""

from dataclasses import asdict, dataclass, replace
from datetime import timedelta
from typing import Any, Self

from django.contrib.sessions.backends.base import SessionBase
from django.utils import timezone

from apps.accounts.models import Grant

FRESH_FOR = timedelta(minutes=15)


@dataclass(frozen=True, slots=True)
class Proof:
    logged_in_at: float = 0  # A session from before second factors has none of these.
    had_second_factor: bool = False
    showed_second_factor: bool = False

    @classmethod
    def of(cls, session: SessionBase | dict[str, Any]) -> Self:
        return cls(**session.get("proof", {}))

    def keep_in(self, session: SessionBase) -> None:
        session["proof"] = asdict(self)

    @property
    def is_fresh(self) -> bool:
        """Only a fresh login may finish logging in, or change how it logs in."""
        return timezone.now().timestamp() - self.logged_in_at < FRESH_FOR.total_seconds()

    def admits_to(self, grant: Grant) -> bool:
        if self.showed_second_factor:
            return True
        if self.had_second_factor:
            return False
        since = grant.second_factor_required_since
        # A new rule must not darken a wall screen, which keeps the role that it had by then.
        return since is None or max(self.logged_in_at, grant.created_at.timestamp()) < since


def note_second_factor(session: SessionBase) -> None:
    replace(Proof.of(session), showed_second_factor=True).keep_in(session)
