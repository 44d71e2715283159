"""Slowing down whoever guesses passwords. No account is ever locked: a stranger could use that.

After a few wrong passwords, tries from the same place wait their turn.
"""

import ipaddress
import time
from dataclasses import dataclass
from datetime import timedelta

from django.db import connection, transaction
from django.db.models import F
from django.utils.crypto import salted_hmac

from apps.core import clock
from apps.web.models import Guesser

LONGEST_WAIT = timedelta(seconds=12)
FORGOTTEN_AFTER = timedelta(minutes=15)


@dataclass(frozen=True)
class Allowance:
    key: str
    free_guesses: int
    longest_gap_seconds: int
    step_seconds: int = 1

    def gap_after(self, guesses: int) -> timedelta:
        over = guesses - self.free_guesses + 1
        return timedelta(seconds=min(max(0, over) * self.step_seconds, self.longest_gap_seconds))


def allowances(*, name: str, address: str, browser: str | None) -> list[Allowance]:
    """A browser that has logged in under this name before is counted apart from its network."""
    if browser:
        return [Allowance(_key("browser", browser), 5, 5)]
    network = _network(address)
    # A whole hospital may share one address, so trying many names is allowed much more.
    return [Allowance(_key("name", network, name), 5, 5), Allowance(_key("any", network), 50, 1)]


def code_allowances(name: str) -> list[Allowance]:
    """From anywhere, and slower: a code is short, and only someone with the password gets a try."""
    return [Allowance(_key("code", name), 5, 300, step_seconds=30)]


def wait_turn(allowed: list[Allowance]) -> bool:
    """False, at once, if the wait would be too long."""
    wait = take_turn(allowed)
    if wait is None:
        return False
    if wait and not connection.in_atomic_block:
        connection.close()  # A guesser must not hold a connection that a load needs.
    time.sleep(wait.total_seconds())
    return True


@transaction.atomic
def take_turn(allowed: list[Allowance]) -> timedelta | None:
    """How long this try must wait, or None if too many are waiting already.

    It counts as wrong from now, so that sending many at once gains nothing.
    """
    now = clock.now()
    stale = Guesser.objects.filter(next_turn_at__lt=now - FORGOTTEN_AFTER)
    Guesser.objects.filter(pk__in=stale.select_for_update(skip_locked=True)).delete()
    locked = Guesser.objects.select_for_update()
    rows = [
        locked.get_or_create(pk=each.key, defaults={"next_turn_at": now})[0] for each in allowed
    ]
    wait = max(now, *(row.next_turn_at for row in rows)) - now
    if wait > LONGEST_WAIT:
        return None
    for allowance, row in zip(allowed, rows, strict=True):
        row.guesses += 1
        row.next_turn_at = max(now, row.next_turn_at) + allowance.gap_after(row.guesses)
        row.save()
    return wait


def forgive(allowed: list[Allowance]) -> None:
    """The password was right. Only this try is taken back: others here may still be guessing."""
    for each in allowed:
        Guesser.objects.filter(pk=each.key, guesses__gt=0).update(guesses=F("guesses") - 1)


def _network(address: str) -> str:
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    # One subscriber has a whole /64.
    return str(parsed.ipv4_mapped or ipaddress.IPv6Network((int(parsed), 64), strict=False))


def _key(*parts: str) -> str:
    # Keyed, because people type their password into the name field.
    return salted_hmac("guesser", "\n".join(parts), algorithm="sha256").hexdigest()
