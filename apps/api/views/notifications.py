"""The caller's inbox, and messages."""

from typing import Any

from rest_framework import serializers

from apps.api import fields
from apps.api.endpoint import Endpoint, changes, lists, page_of, shows
from apps.api.fields import OPTIONAL, Body
from apps.api.shapes import MessageSerializer, NotificationSerializer
from apps.incidents import actions
from apps.incidents.actions.message import Audience
from apps.incidents.queries.history import Message, messages_seen_by
from apps.notifications.inboxes import inbox_of
from apps.notifications.models import Notification


class Notifications(Endpoint, route="notifications/"):
    @lists(NotificationSerializer, name="notifications_list", order="seq")
    def get(self) -> Any:
        """Your inbox, oldest first. The websocket sends the same."""
        return inbox_of(self.actor)


class Acknowledge(Endpoint, route="notifications/<int:id>/acknowledge/"):
    @changes(answer=NotificationSerializer)
    def post(self) -> Notification:
        """A person has seen it. One acknowledgment serves every screen of the inbox."""
        return actions.acknowledge(self.actor, self.kwargs["id"])


class Relay(Endpoint, route="notifications/<int:id>/relay/"):
    @changes(answer=NotificationSerializer)
    def post(self) -> Notification:
        """For an escalation: whoever missed the alarm has now been told, by phone or radio."""
        return actions.relay(self.actor, self.kwargs["id"])


class MessageBody(Body):
    text = fields.long_text()
    to = fields.OneOf(Audience, help_text="Control writes to the others, and they to `control`.")
    hospital = fields.HospitalId(help_text="When `to` is `hospital`.", **OPTIONAL)
    urgent = serializers.BooleanField(help_text="It rings until it is acknowledged.", **OPTIONAL)


class Messages(Endpoint, route="incidents/<int:id>/messages/"):
    @shows(page_of(MessageSerializer))
    def get(self) -> dict[str, object]:
        """The messages that you sent or were sent. Control and auditors see all."""
        return {"results": messages_seen_by(self.actor, *self.reading())}

    @changes(body=MessageBody, answer=MessageSerializer, status=201)
    def post(self, **body: Any) -> Message:
        """Send a note, or a broadcast to the `sheet` or the whole `region`."""
        incident = actions.send_message(self.actor, self.incident(), **body)
        sent = messages_seen_by(self.actor, *self.reading())
        return next(message for message in sent if message.seq == incident.last_seq)
