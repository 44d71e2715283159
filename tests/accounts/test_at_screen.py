"""A shared login says who is at its screen, and the record keeps the name."""

import pytest
from django.test import Client

from apps.accounts.grants import add_user
from apps.accounts.sessions import grant_for_session
from apps.core import limits
from apps.incidents.models import Incident
from tests.cast import logged_in


@pytest.fixture
def desk(region, crash):
    return logged_in(region, "control", "st-peter")


def signed_by(browser):
    """Change the estimate, and read who the record says did it."""
    incident = Incident.objects.get()
    count = incident.events.count()
    browser.post(f"/incidents/{incident.pk}/do/estimate/", {"key": count, "total": 20 + count})
    return incident.events.order_by("pk")[count].actor


def test_the_record_names_who_is_at_the_screen_until_her_shift_is_over(desk, clock):
    other_desk = Client()
    other_desk.force_login(desk.get("/roles/").context["request"].user)

    assert desk.post("/at-screen/?next=/roles/", {"name": " Dana\n R. "}).url == "/roles/"

    assert signed_by(desk) == "st-peter-control (Dana R.)"
    assert signed_by(other_desk) == "st-peter-control"
    clock.traveller.shift(12 * 3600 - 1)
    assert signed_by(desk) == "st-peter-control (Dana R.)"
    clock.traveller.shift(1)
    assert signed_by(desk) == "st-peter-control"


def test_she_can_say_that_she_has_left(desk):
    desk.post("/at-screen/", {"name": "<b>Dana"})
    assert "&lt;b&gt;Dana has left" in desk.get("/at-screen/").text

    assert desk.post("/at-screen/?next=//example.org/", {"leave": ""}).url == "/"

    assert signed_by(desk) == "st-peter-control"


def test_the_longest_login_and_name_fit_where_names_are_kept(region, client):
    user = add_user(username="x" * 120, password=None, role="auditor", region=region).user
    client.force_login(user)
    assert "at most 40 characters" in client.post("/at-screen/", {"name": "D" * 41}).text

    client.post("/at-screen/", {"name": "D" * 40})

    name = grant_for_session(client.session, user).actor.name
    assert (len(name), name[-45:]) == (limits.NAME_LENGTH, f"x… ({'D' * 40})")
