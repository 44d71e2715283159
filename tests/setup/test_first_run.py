import io
import re

import pytest
from django.core.management.base import OutputWrapper

from apps.accounts.models import Grant
from apps.operations.signals import about_to_serve
from apps.regions.models import Region
from tests.cast import PASSWORD
from tests.setup.forms import Visitor

ACCOUNT = {"username": "Coordinator", "password": PASSWORD, "again": PASSWORD}
REGION = {"name": "Orange County", "state": "CA", "timezone": "America/Los_Angeles"}


def printed_link():
    console = io.StringIO()
    about_to_serve.send(sender=None, url="http://testserver", stdout=OutputWrapper(console))
    found = re.search(r"/setup/\S+", console.getvalue())
    return found and found[0]


def test_the_link_makes_a_region_and_logs_its_administrator_in(db):
    guide = Visitor().open(printed_link()).press("Start", **REGION, **ACCOUNT)

    assert "Set up Orange County" in guide.text
    assert Grant.objects.values_list("name", "role", "region", "region__state").get() == (
        "coordinator", "admin", "orange-county", "CA",
    )  # fmt: skip


def test_once_it_is_used_no_link_works_and_none_is_printed(db):
    first, second = Visitor().open(printed_link()), Visitor().open(printed_link())
    first.press("Start", **REGION, **ACCOUNT)

    late = second.press("Start", **REGION, **ACCOUNT | {"username": "late"})

    assert (late.status, Grant.objects.count(), printed_link()) == (404, 1, None)


def test_a_mistyped_or_old_link_says_how_to_get_another(db, clock):
    link = printed_link()
    assert Visitor().open(link[:-2] + "/").status == 404

    clock.advance(days=8)

    assert "start the server again" in Visitor().open(link).text


@pytest.mark.parametrize(
    ("slip", "said"),
    [
        ({"again": "another password"}, "The two passwords differ."),
        ({"password": "short", "again": "short"}, "too short"),
        ({"timezone": "Pacific"}, "valid choice"),
    ],
)
def test_a_slip_does_not_use_the_link_up(db, slip, said):
    refused = Visitor().open(printed_link()).press("Start", **REGION | ACCOUNT | slip)

    assert said in refused.text
    assert not Region.objects.exists()
    assert "Set up Orange" in refused.press("Start", timezone="UTC", **ACCOUNT).text


def test_a_region_that_was_added_by_command_is_offered(region):
    guide = Visitor().open(printed_link()).press("Start", **ACCOUNT)

    assert "Set up Thurston" in guide.text
    assert Region.objects.count() == 1


def test_every_step_of_an_empty_guide_opens(db):
    visitor = Visitor()
    guide = visitor.open(printed_link()).press("Start", **REGION, **ACCOUNT)
    pages = set(re.findall(r'href="(/(?:setup|review)/[^"]*)"', guide.source))

    assert len(pages) > 10
    assert {path: visitor.open(path).status for path in pages} == dict.fromkeys(pages, 200)
