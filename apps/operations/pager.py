"""Paging, phoning and pushing from a web process. With a worker, only the pages that it left."""

from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import timedelta
from functools import partial

from django.conf import settings
from django.db import connection

from apps.notifications import calls, sending, web_push

AT_ONCE = 16
WORKERS_HEAD_START = timedelta(seconds=10)


class Pager:
    """Each way has threads of its own, so a slow service holds up no other, and not the clock."""

    def __init__(self) -> None:
        self.threads = {way: ThreadPoolExecutor(AT_ONCE, way) for way in ("page", "call", "push")}
        self.sending: dict[Hashable, Future[None]] = {}

    def send_due(self) -> None:
        ended = [self.sending.pop(key) for key, each in list(self.sending.items()) if each.done()]
        head_start = WORKERS_HEAD_START if settings.REDIS_URL else timedelta()
        for contact_id, page_ids in sending.due_by_contact(overdue_by=head_start).items():
            self._start("page", contact_id, partial(sending.send_pages, page_ids))
        for contact_id in calls.due_calls():
            self._start("call", contact_id, partial(calls.place_due_call, contact_id))
        for subscription_id in web_push.due_pushes():
            self._start("push", subscription_id, partial(web_push.send_push, subscription_id))
        for each in ended:  # Last, so that a fault in one is logged and holds up nothing.
            each.result()

    def close(self) -> None:
        for threads in self.threads.values():
            threads.shutdown(wait=False, cancel_futures=True)

    def _start(self, way: str, to: int, job: Callable[[], None]) -> None:
        if (way, to) not in self.sending:
            self.sending[way, to] = self.threads[way].submit(_run, job)


def _run(job: Callable[[], None]) -> None:
    try:
        job()
    finally:
        connection.close()
