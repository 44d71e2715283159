"""`/ws/notifications/`: an inbox's notifications, each once and in order."""

import asyncio
import json
import logging
from contextlib import suppress
from importlib import import_module
from typing import Any
from urllib.parse import parse_qs

from channels.generic.websocket import AsyncWebsocketConsumer
from django.conf import settings
from django.contrib import auth
from django.db import DatabaseError
from django.http import HttpRequest, parse_cookie

from apps.accounts.actors import Actor
from apps.accounts.grants import grant_for_header
from apps.accounts.models import Grant
from apps.accounts.sessions import grant_for_session
from apps.notifications import addresses
from apps.notifications.background import in_thread
from apps.notifications.hub import Listener, hub
from apps.notifications.inboxes import frame, last_numbers
from apps.notifications.models import Notification

logger = logging.getLogger(__name__)

BATCH = 500
REVOKED = 4401
TRY_AGAIN = 1013


class NotificationSocket(AsyncWebsocketConsumer):
    channel_layer_alias = ""  # The hub listens to the layer, once for all sockets.

    actor: Actor
    listener: Listener
    cursor: int
    sender: asyncio.Task[None] | None = None

    async def connect(self) -> None:
        headers = {name.decode(): value.decode("latin-1") for name, value in self.scope["headers"]}
        after = parse_qs(self.scope["query_string"].decode("latin-1")).get("after", ["0"])[0]
        if not (after.isdecimal() and len(after) < 10 and self._is_from_our_pages(headers)):
            await self.close()
            return
        try:
            known = await in_thread(_identify)(headers)
        except DatabaseError:
            # Not a refusal, which would tell the client that its login is no good.
            await self.accept()
            await self.close(TRY_AGAIN)
            return
        if known is None:
            await self.close()
            return
        self.actor, self.listener, head = known
        # A cursor from the future, as after a restore, must not hide what comes next.
        self.cursor = min(int(after), head)
        await self.accept()
        hub.join(self.listener)
        self.sender = asyncio.create_task(self._send_until_closed())

    def _is_from_our_pages(self, headers: dict[str, str]) -> bool:
        scheme = "https" if self.scope.get("scheme") == "wss" else "http"
        ours = {f"{scheme}://{headers.get('host')}", settings.PUBLIC_URL or None}
        return "origin" not in headers or headers["origin"] in ours

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            self.listener.says(sound=json.loads(text_data or "")["sound"] is True)

    async def disconnect(self, code: int) -> None:
        if self.sender:
            self.sender.cancel()
            hub.leave(self.listener)

    async def _send_until_closed(self) -> None:
        try:
            await self._catch_up()
            await self._send({"type": "heartbeat", "healthy": True, "seq": self.cursor})
            while (item := await self.listener.queue.get())["type"] != "revoked":
                await self._handle(item)
            await self.close(REVOKED)
        except OSError:
            pass  # The client has gone, and `disconnect` follows.
        except Exception as error:
            logger.warning("A socket was closed, and its client will reconnect: %s", type(error))
            await self.close(TRY_AGAIN)

    async def _handle(self, item: dict[str, Any]) -> None:
        match item["type"]:
            case "notification" if item["seq"] == self.cursor + 1:
                await self._send_next(item)
            case "notification" | "head":
                if item["seq"] > self.cursor:
                    await self._catch_up()
            case "heartbeat":
                await self._send(item | {"seq": self.cursor})
            case "changed" if item["incident"] is None:
                await self._send(item)
            case _:
                await self._send_if_theirs(item)

    async def _catch_up(self) -> None:
        while True:
            missed = await in_thread(_frames_after)(self.listener.address, self.cursor)
            for each in missed:
                await self._send_next(each)
            if len(missed) < BATCH:
                return

    async def _send_next(self, notification: dict[str, Any]) -> None:
        self.cursor = notification["seq"]
        await self._send_if_theirs(notification)

    async def _send_if_theirs(self, item: dict[str, Any]) -> None:
        if self.actor.only_incident in {None, item["incident"]}:
            await self._send(item)

    async def _send(self, item: dict[str, Any]) -> None:
        await self.send(text_data=json.dumps(item))


async def refuse(scope: Any, receive: Any, send: Any) -> None:
    """For any other path."""
    await receive()
    await send({"type": "websocket.close"})


def _identify(headers: dict[str, str]) -> tuple[Actor, Listener, int] | None:
    """Who is calling, and the last number in their inbox."""
    grant, session_key = _grant(headers)
    if grant is None or (address := addresses.of(grant.actor)) is None:
        return None
    password_hash = grant.user.password if grant.user else None
    # A program is taken to raise its own alarm. A browser says when it can.
    listener = Listener(address, grant.pk, session_key, password_hash, sound=session_key is None)
    return grant.actor, listener, last_numbers([address]).get(address, 0)


def _grant(headers: dict[str, str]) -> tuple[Grant | None, str | None]:
    if "authorization" in headers:
        return grant_for_header(headers["authorization"]), None
    key = parse_cookie(headers.get("cookie", "")).get(settings.SESSION_COOKIE_NAME)
    request = HttpRequest()
    request.session = import_module(settings.SESSION_ENGINE).SessionStore(key)
    return grant_for_session(request.session, auth.get_user(request)), key


def _frames_after(address: str, seq: int) -> list[dict[str, Any]]:
    missed = Notification.objects.filter(inbox=address, seq__gt=seq).select_related("note")
    return [frame(each) for each in missed.order_by("seq")[:BATCH]]
