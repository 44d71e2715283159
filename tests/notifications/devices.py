"""A browser's side of Web Push: its keys, and reading what its push service was sent."""

import base64
import json
import os

import http_ece
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat


def encoded(content):
    return base64.urlsafe_b64encode(content).decode().rstrip("=")


def decoded(text):
    return base64.urlsafe_b64decode(f"{text}==")


class Device:
    def __init__(self, internet, service="https://fcm.googleapis.com"):
        self.key, self.secret = ec.generate_private_key(ec.SECP256R1()), os.urandom(16)
        self.internet, self.endpoint = internet, f"{service}/send/{encoded(os.urandom(12))}"
        point = self.key.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
        self.keys = {"p256dh": encoded(point), "auth": encoded(self.secret)}
        self.service_answers(201)

    def service_answers(self, status, headers=()):
        self.internet.answers[self.endpoint] = (status, "", headers)

    def post(self, client, verb, **changed):
        sent = {"endpoint": self.endpoint, **self.keys, **changed}
        return client.post(f"/setup/device/{verb}/", sent, headers={"HX-Request": "true"})

    @property
    def requests(self):
        return self.internet.sent_to(self.endpoint)

    @property
    def pushes(self):
        return [
            json.loads(http_ece.decrypt(each.body, private_key=self.key, auth_secret=self.secret))
            for each in self.requests
        ]
