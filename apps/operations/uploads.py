"""Bounds any request's body. Django would spool all of it to disk before asking who sent it."""

from typing import Any

from apps.operations.redraws import Application
from apps.regions.lists.formats import MOST_BYTES

LARGEST_BODY = MOST_BYTES + 1_000_000  # A hospital list, and the form around it.


def limit_uploads(application: Application) -> Application:
    async def limited(scope: Any, receive: Any, send: Any) -> None:
        declared, received = int(dict(scope["headers"]).get(b"content-length", 0)), 0

        async def receive_within_limit() -> Any:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if max(declared, received) <= LARGEST_BODY:
                return message
            headers = [(b"content-type", b"text/plain"), (b"connection", b"close")]
            await send({"type": "http.response.start", "status": 413, "headers": headers})
            await send({"type": "http.response.body", "body": b"That is too large to upload."})
            return {"type": "http.disconnect"}

        await application(scope, receive_within_limit, send)

    return limited
