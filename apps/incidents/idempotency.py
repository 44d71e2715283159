"""Makes a retry safe, at either door: the same key and request give the first answer again."""

import hashlib
from collections.abc import Callable
from datetime import timedelta

from django.db import IntegrityError, transaction

from apps.core import clock
from apps.core.refusals import Conflict
from apps.incidents.models import Reply

KEPT_FOR = timedelta(days=7)


def once(*, caller: int, key: str, request: str, work: Callable[[], tuple[str, int | None]]) -> str:
    """Do the work unless it was done, and return its answer.

    `work` gives the answer and the incident that it is about. A refusal is not remembered.
    """
    if not key:
        return work()[0]
    key, request_hash, reply = _digest(f"{caller} {key}"), _digest(request), None
    try:
        with transaction.atomic():
            # A concurrent retry waits here, on the unique key, until the first has committed.
            reply = Reply.objects.create(
                key=key, request_hash=request_hash, expires_at=clock.now() + KEPT_FOR
            )
            reply.body, reply.incident = work()
            reply.save(update_fields=["body", "incident"])
    except IntegrityError:
        if reply:  # The key was new, so the fault is the work's.
            raise
        reply = Reply.objects.get(key=key)
    if not reply.body:
        raise Conflict(
            "This was done already. Its answer has been erased.", field="Idempotency-Key"
        )
    if reply.request_hash != request_hash:
        raise Conflict("This key was used for a different request.", field="Idempotency-Key")
    return reply.body


def forget_expired() -> None:
    expired = Reply.objects.filter(expires_at__lt=clock.now())
    if expired.exists():  # A delete would take SQLite's write lock even with nothing to do.
        expired.delete()


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()
