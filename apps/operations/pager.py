"""Sending pages from a web process: all of them when embedded, and else those the worker left."""

from concurrent.futures import Future, ThreadPoolExecutor
from datetime import timedelta

from django.conf import settings
from django.db import connection

from apps.notifications import paging

AT_ONCE = 16
WORKERS_HEAD_START = timedelta(seconds=10)


class Pager:
    """It has threads of its own, so that a slow mail server holds up neither clock nor sockets."""

    def __init__(self) -> None:
        self.threads = ThreadPoolExecutor(AT_ONCE, "pager")
        self.sending: dict[int, Future[None]] = {}

    def send_due(self) -> None:
        for page_id in [each for each, attempt in self.sending.items() if attempt.done()]:
            self.sending.pop(page_id).result()
        head_start = WORKERS_HEAD_START if settings.REDIS_URL else timedelta()
        for page_id in paging.due_pages(overdue_by=head_start):
            if page_id not in self.sending:
                self.sending[page_id] = self.threads.submit(_send, page_id)

    def close(self) -> None:
        self.threads.shutdown(wait=False, cancel_futures=True)


def _send(page_id: int) -> None:
    try:
        paging.send_page(page_id)
    finally:
        connection.close()
