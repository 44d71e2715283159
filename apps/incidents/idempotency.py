"""Makes a retry safe, at either door: the same key and request give the first answer again."""

import hashlib
from base64 import urlsafe_b64encode
from collections.abc import Callable
from datetime import timedelta

from cryptography.fernet import Fernet
from django.db import IntegrityError, transaction

from apps.core import clock
from apps.core.refusals import Conflict
from apps.incidents.models import Reply

KEPT_FOR = timedelta(days=7)
SEALED = "sealed:"


def once(
    *,
    caller: int,
    key: str,
    request: str,
    work: Callable[[], tuple[str, int | None]],
    seal: str = "",
) -> str:
    """Do the work unless it was done, and return its answer.

    `work` gives the answer and the incident that it is about. A refusal is not remembered.
    With a `seal`, the answer is stored so that only the same seal and key can read it.
    """
    if not key:
        return work()[0]
    lock = _lock(f"{seal.split()[-1]} {key}") if seal else None
    key, request_hash, reply = _digest(f"{caller} {key}"), _digest(request), None
    try:
        with transaction.atomic():
            # A concurrent retry waits here, on the unique key, until the first has committed.
            reply = Reply.objects.create(
                key=key, request_hash=request_hash, expires_at=clock.now() + KEPT_FOR
            )
            answer, reply.incident = work()
            reply.body = SEALED + lock.encrypt(answer.encode()).decode() if lock else answer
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
    if lock and reply.body.startswith(SEALED):
        return lock.decrypt(reply.body.removeprefix(SEALED)).decode()
    return reply.body


def forget_expired() -> None:
    expired = Reply.objects.filter(expires_at__lt=clock.now())
    if expired.exists():  # A delete would take SQLite's write lock even with nothing to do.
        expired.delete()


def _lock(secret: str) -> Fernet:
    return Fernet(urlsafe_b64encode(bytes.fromhex(_digest(f"seal {secret}"))))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()
