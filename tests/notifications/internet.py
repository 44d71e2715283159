"""Every outside HTTP service, on loopback. Nothing that `requests` sends leaves this machine."""

import base64
import json
import threading
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote_plus, urlsplit

from requests.adapters import HTTPAdapter


@dataclass
class Request:
    url: str  # As it was addressed, without its query.
    query: str
    headers: dict
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def form(self):
        return dict(parse_qsl(self.body.decode()))

    @property
    def login(self):
        scheme, _, secret = self.headers.get("authorization", "").partition(" ")
        return base64.b64decode(secret).decode() if scheme == "Basic" else secret

    @property
    def everything(self):
        """All of it as text, however it was encoded."""
        body = self.body.decode(errors="replace")
        return " ".join(
            [self.url, self.query, self.login, str(self.headers), body, unquote_plus(body)]
        )


class Internet:
    """`answers` maps a URL to a status, a body and maybe headers, or to a function giving them."""

    def __init__(self, monkeypatch):
        self.answers, self.requests = {}, []
        self.server = ThreadingHTTPServer(("127.0.0.1", 0), self._handler())
        self.url, send = f"http://127.0.0.1:{self.server.server_port}", HTTPAdapter.send

        def send_here(adapter, request, **options):
            request, parts = request.copy(), urlsplit(request.url)
            request.headers["X-Origin"] = f"{parts.scheme}://{parts.netloc}"
            request.url = self.url + request.path_url
            return send(adapter, request, **options | {"proxies": {}})

        monkeypatch.setattr(HTTPAdapter, "send", send_here)

    def __enter__(self):
        threading.Thread(target=self.server.serve_forever, args=[0.01]).start()
        return self

    def __exit__(self, *error):
        self.server.shutdown()
        self.server.server_close()

    def sent_to(self, url):
        return [each for each in self.requests if each.url == url]

    def _answer(self, request):
        self.requests.append(request)
        answer = self.answers.get(request.url, (404, "Not found"))
        return answer(request) if callable(answer) else answer

    def _handler(self):
        answer = self._answer

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                path, _, query = self.path.partition("?")
                headers = {name.lower(): value for name, value in self.headers.items()}
                sent = self.rfile.read(int(headers.get("content-length", 0)))
                origin = headers.get("x-origin", f"http://{headers['host']}")
                status, body, *more = answer(Request(origin + path, query, headers, sent))
                content = (body if isinstance(body, str) else json.dumps(body)).encode()
                self.send_response(status)
                for name, value in {"Content-Length": len(content), **dict(*more)}.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(content)

            do_GET = do_POST  # noqa: N815

            def log_message(self, *entry):
                pass

        return Handler
