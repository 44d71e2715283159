"""Fills in a page's forms as a browser does, hidden fields and all."""

import html
import re
from html.parser import HTMLParser

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client


class Page(HTMLParser):
    def __init__(self, client, response):
        super().__init__()
        self.client, self.response, self.status = client, response, response.status_code
        self.source = response.content.decode()
        self.path = response.request["PATH_INFO"]
        self.text = " ".join(html.unescape(re.sub(r"<[^>]*>", " ", self.source)).split())
        self.forms, self._button = [], None
        self.feed(self.source)

    def handle_starttag(self, tag, pairs):
        has = dict(pairs)
        if tag == "form":
            self.forms.append({"action": has.get("action"), "values": {}, "buttons": []})
        elif tag == "input" and "name" in has and has.get("type") != "file":
            if has.get("type") not in {"checkbox", "radio"}:
                self._values.setdefault(has["name"], []).append(has.get("value", ""))
            elif "checked" in has:
                self._values.setdefault(has["name"], []).append(has.get("value", "on"))
        elif tag == "select":
            self._select = has["name"]
        elif tag == "option" and ("selected" in has or self._select not in self._values):
            self._values[self._select] = [has["value"]]
        elif tag == "button" and self.forms:
            self._button = has | {"label": ""}
            self.forms[-1]["buttons"].append(self._button)

    def handle_data(self, text):
        if self._button:
            self._button["label"] += text

    def handle_endtag(self, tag):
        if tag == "button":
            self._button = None

    @property
    def _values(self):
        return self.forms[-1]["values"]

    def submit(self, label, /, **typed):
        """Press the first button whose label starts so. None unchecks a box."""
        form, button = next(
            (form, button)
            for form in self.forms
            for button in form["buttons"]
            if " ".join(button["label"].split()).startswith(label)
        )
        pressed = {button["name"]: button["value"]} if "name" in button else {}
        sent = {k: v for k, v in (form["values"] | pressed | typed).items() if v is not None}
        here = self.response.wsgi_request.get_full_path()
        return self.client.post(form["action"] or here, sent, follow=True)

    def press(self, label, /, **typed):
        return Page(self.client, self.submit(label, **typed))

    @property
    def links(self):
        return re.findall(r'value="http://testserver(/setup/password/[^"]+)"', self.source)


class Visitor:
    def __init__(self, client=None):
        self.client = client or Client()

    def open(self, path):
        return Page(self.client, self.client.get(path, follow=True))

    def upload(self, content, name="list.csv", **typed):
        content = content.encode() if isinstance(content, str) else content
        page = self.open("/setup/hospitals/import/")
        return page.press("Preview", file=SimpleUploadedFile(name, content), **typed)
