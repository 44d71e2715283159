"""A mail server and a webhook, on loopback, that can be made to fail or to stall."""

import asyncio
import email.policy
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller

from apps.notifications import paging
from apps.regions.models import Hospital
from tests.processes import free_port

SECRET = "s3cret-of-the-carrier"


class Carrier:
    def __init__(self):
        self.received, self.is_failing = [], False
        self.called, self.may_answer = threading.Event(), threading.Event()
        self.may_answer.set()

    def takes(self, title, body):
        self.called.set()
        self.may_answer.wait(60)
        if not self.is_failing:
            self.received.append({"title": title, "body": body})
        return not self.is_failing

    @property
    def titles(self):
        return [each["title"] for each in self.received]

    def reaches(self, region, hospital, *, drills=False):
        return paging.add_contact(
            region,
            hospital=Hospital.objects.get(pk=hospital),
            label="Charge nurse",
            address=self.address,
            drills=drills,
            link="http://127.0.0.1:8000/",
        )


class MailServer(Carrier):
    """`options` are aiosmtpd's. It knows no mailbox called gone."""

    def __init__(self, **options):
        super().__init__()
        self.options, self.mailboxes = options, []

    def __enter__(self):
        self.server = Controller(self, "127.0.0.1", free_port(), ready_timeout=60, **self.options)
        self.server.start()
        self.address = f"mailto://127.0.0.1:{self.server.port}?from=control@example.org&to={SECRET}@example.org"
        return self

    def __exit__(self, *error):
        self.may_answer.set()
        self.server.stop()

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address.startswith("gone@"):
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        body = mail.get_body(["plain"]).get_content()
        is_taken = await asyncio.to_thread(self.takes, mail["Subject"], body)
        self.mailboxes += envelope.rcpt_tos if is_taken else []
        return "250 OK" if is_taken else "451 Try later"


class Webhook(Carrier):
    def __enter__(self):
        takes = self.takes

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                sent = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                self.send_response(200 if takes(sent["title"], sent["message"]) else 500)
                self.end_headers()

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        threading.Thread(target=self.server.serve_forever, args=[0.02]).start()
        self.address = f"json://pager:{SECRET}@127.0.0.1:{self.server.server_port}/{SECRET}"
        return self

    def __exit__(self, *error):
        self.may_answer.set()
        self.server.shutdown()
        self.server.server_close()
