import json
import re
from html import unescape
from html.parser import HTMLParser
from uuid import uuid4

import pytest
from django.utils.html import strip_tags

from tests.cast import logged_in


def words_of(response):
    return " ".join(unescape(strip_tags(response.content.decode())).split())


class Inputs(HTMLParser):
    """What a browser would send of a form that nobody has touched."""

    def __init__(self, response):
        super().__init__()
        self.values = {}
        self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        said = dict(attributes)
        if tag == "input" and (said["type"] not in {"radio", "checkbox"} or "checked" in said):
            self.values[said["name"]] = said.get("value") or ""


def opened(person, incident, action):
    name, _, query = action.partition("?")
    return Inputs(person.client.get(f"/{incident}do/{name}/?{query}")).values


class Person:
    """Someone at a page. `incident` is as the cast gives it: "incidents/1/"."""

    def __init__(self, region, role, hospital=None):
        self.client = logged_in(region, role, hospital)

    def reads(self, path):
        response = self.client.get(f"/{path}", follow=True)
        assert response.status_code == 200, words_of(response)
        return words_of(response)

    def tries(self, incident, action, **values):
        name, _, query = action.partition("?")
        return self.client.post(
            f"/{incident}do/{name}/?{query}",
            {"key": uuid4().hex} | values,
            headers={"HX-Request": "true"},
        )

    def does(self, incident, action, **values):
        """Open the form, send it, and return what the board then says."""
        name, _, query = action.partition("?")
        form = self.client.get(f"/{incident}do/{name}/?{query}")
        assert form.status_code == 200, words_of(form)
        assert values.keys() - {"destination"} <= set(re.findall(r'name="(.+?)"', form.text))
        response = self.tries(incident, action, **values)
        assert "HX-Trigger" in response, words_of(response)
        return json.loads(response["HX-Trigger"])["done"]["said"]

    def presses(self, path, label):
        """Press the first button of that name on a page."""
        page = self.client.get(f"/{path}").text
        address = re.search(rf'hx-post="([^"]+)"[^>]*>\s*{label}\s*<', page)[1]
        assert self.client.post(unescape(address)).status_code == 204


@pytest.fixture
def nurse(region):
    return Person(region, "control", "st-peter")


@pytest.fixture
def backup_nurse(region):
    return Person(region, "control", "good-sam")


@pytest.fixture
def medic(region):
    return Person(region, "scene")


@pytest.fixture
def wall(region):
    return Person(region, "receiver", "madigan")
