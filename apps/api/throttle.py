"""Keeps one runaway program from starving the others."""

from collections import Counter
from threading import Lock

from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from apps.accounts.models import Grant
from apps.core import clock, limits


class PerToken(BaseThrottle):
    """Counts in each process's own memory, so that no request waits for Redis."""

    _lock = Lock()
    _minute = 0
    _requests: Counter[str] = Counter()

    def allow_request(self, request: Request, view: object) -> bool:
        assert isinstance(request.auth, Grant)
        minute, token = int(clock.now().timestamp() // 60), request.auth.token_hash
        with self._lock:
            if minute != PerToken._minute:
                PerToken._minute = minute
                self._requests.clear()
            self._requests[token] += 1
            return self._requests[token] <= limits.REQUESTS_A_MINUTE

    def wait(self) -> int:
        return 60 - clock.now().second
