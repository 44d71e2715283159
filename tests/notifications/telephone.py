"""Twilio's side of a call, after its docs for Calls, TwiML and webhook signatures."""

import base64
import hmac
from urllib.parse import urlencode, urlsplit
from xml.etree import ElementTree

from django.test import Client

from tests.notifications.providers import FROM, KEY, SID, TWILIO, twilio

LONGEST_SCRIPT = 4000


def signature(url, fields, token=KEY):
    signed = url + "".join(name + fields[name] for name in sorted(fields))
    return base64.b64encode(hmac.digest(token.encode(), signed.encode(), "sha1")).decode()


class Exchange:
    """Takes orders for calls. `http` is Django's test client, or an httpx client on a server."""

    def __init__(self, internet, http=None):
        self.calls, self.refusal, self.http = [], None, http or Client(enforce_csrf_checks=True)
        internet.answers[f"{TWILIO}/Calls.json"] = self._take

    def _take(self, request):
        order = request.form
        if request.login != f"{SID}:{KEY}":
            return twilio(401, 20003)
        if order["From"] != f"+{FROM}":
            return twilio(400, 21210)
        if len(order["Twiml"]) > LONGEST_SCRIPT:
            return twilio(400, 32018)
        if self.refusal:
            return self.refusal
        self.calls.append(Line(self, order))
        return 201, {"sid": f"CA{KEY}", "status": "queued"}

    def post(self, url, *, token=KEY, signed=None, **fields):
        fields = {"AccountSid": SID, "CallSid": f"CA{KEY}", **fields}
        proof = signature(url, fields | (signed or {}), token)
        headers, path = {"X-Twilio-Signature": proof}, urlsplit(url).path
        if isinstance(self.http, Client):
            form = "application/x-www-form-urlencoded"
            return self.http.post(path, urlencode(fields), form, headers=headers)
        return self.http.post(path, data=fields, headers=headers)


class Line:
    def __init__(self, exchange, order):
        self.exchange, self.order, self.to = exchange, order, order["To"]
        self.script = ElementTree.fromstring(order["Twiml"])

    @property
    def said(self):
        return " ".join(each.text for each in self.script.iter("Say"))

    @property
    def action(self):
        return self.script.find("Gather").get("action")

    @property
    def has_hung_up(self):
        return self.script.find("Hangup") is not None

    def press(self, *turns):
        """Each is the keys of one turn, or "" for silence. Return what is said after the last."""
        for keys in turns:
            gather = self.script.find("Gather")
            assert keys or gather.get("actionOnEmptyResult") == "true"
            digits = keys.partition("#")[0][: int(gather.get("numDigits", 99))]
            answer = self.exchange.post(self.action, Digits=digits, CallStatus="in-progress")
            assert (answer.status_code, answer.headers["Content-Type"][:8]) == (200, "text/xml")
            self.script = ElementTree.fromstring(answer.content)
        if self.has_hung_up:
            self.end("completed")
        return self.said

    def end(self, status):
        assert (
            self.exchange.post(self.order["StatusCallback"], CallStatus=status).status_code == 204
        )
