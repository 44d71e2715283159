"""Reads an API request's body before Django does, which would spool any size of it to disk."""

import json
from collections.abc import Awaitable, Callable, Mapping
from typing import Any

from apps.core import limits

Receive = Callable[[], Awaitable[Mapping[str, Any]]]
Send = Callable[[Mapping[str, Any]], Awaitable[None]]
Application = Callable[[Any, Any, Any], Awaitable[None]]


def limit_api_bodies(application: Application) -> Application:
    async def gate(scope: dict[str, Any], receive: Receive, send: Send) -> None:
        if not scope["path"].startswith("/api/"):
            return await application(scope, receive, send)
        declared, body, more = int(dict(scope["headers"]).get(b"content-length", 0)), b"", True
        while more and max(declared, len(body)) <= limits.BODY_BYTES:
            message = await receive()
            if message["type"] == "http.disconnect":
                return None
            body, more = body + message.get("body", b""), message.get("more_body", False)
        if max(declared, len(body)) > limits.BODY_BYTES:
            return await _refuse(send)

        # The REST framework takes a body with no stated length, a chunked one, for an empty one.
        headers = [each for each in scope["headers"] if each[0] != b"content-length"]
        headers.append((b"content-length", b"%d" % len(body)))
        unread = [{"type": "http.request", "body": body}]

        async def receive_again() -> Mapping[str, Any]:
            return unread.pop() if unread else await receive()

        return await application(scope | {"headers": headers}, receive_again, send)

    return gate


async def _refuse(send: Send) -> None:
    refusal = {"detail": f"The body is over {limits.BODY_BYTES:,} bytes."}
    headers = [(b"content-type", b"application/json")]
    await send({"type": "http.response.start", "status": 413, "headers": headers})
    await send({"type": "http.response.body", "body": json.dumps(refusal).encode()})
