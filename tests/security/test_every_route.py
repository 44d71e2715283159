"""Every route is tried by every role, an outsider, and another region's people."""

import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver

from apps.drills.models import Simulation
from apps.incidents import actions
from apps.incidents.models import Incident
from apps.notifications.models import Contact, Notification
from apps.regions.models import Hospital, Landmark
from apps.setup.models import CommunicationsTest, Upload
from tests import cast
from tests.processes import PROJECT
from tests.security.routes import ANYONE, API, PAGES

REFUSED = {401, 403, 404, 405}


def all_routes(patterns=None, prefix=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            yield from all_routes(each.url_patterns, prefix + str(each.pattern))
        else:
            yield prefix + str(each.pattern)


class World:
    """One live incident with something of each kind in it, and a caller for each letter."""

    def __init__(self, region, control, clock):
        far = cast.make_region("spokane", chain=["sacred-heart"], county="Spokane")
        crash = control.activate(drill=True)
        load = control.send(crash, "red", requested="madigan")
        clock.advance(seconds=61)
        incident = Incident.objects.get()
        Simulation.objects.create(
            incident=incident,
            scenario_json=(PROJECT / "docs/examples/bus-crash.json").read_text(),
            seed=1,
            speed=1,
            last_step_at=incident.started_at,
        )
        people = {
            "C": (region, "control", "st-peter"),
            "B": (region, "control", "good-sam"),
            "R": (region, "receiver", "madigan"),
            "N": (region, "receiver", "capital"),
            "S": (region, "scene"),
            "A": (region, "auditor"),
            "D": (region, "admin"),
            "x": (far, "control", "sacred-heart"),
            "y": (far, "admin"),
        }
        grants = {letter: cast.make_user(*who) for letter, who in people.items()}
        link = actions.invite_scene(control.actor, incident, name="Medic 9")
        self.tokens = {letter: cast.Caller(*who).token for letter, who in people.items()}
        self.tokens |= {"M": link, "-": "none"}
        self.browsers = {letter: Client() for letter in self.tokens}
        for letter, grant in grants.items():
            self.browsers[letter].force_login(grant.user)
        self.browsers["M"].get(f"/pass/{link}/")

        own = Hospital.objects.get(pk="capital")
        contact = {"region": region, "hospital": own, "address": "json://127.0.0.1:1"}
        self.ids = {
            "incidents/<int:id>": incident.pk,
            "loads/<int:id>": load["id"],
            "patients/<int:id>": load["patients"][0]["id"],
            "notifications/<int:id>": Notification.objects.filter(cause__isnull=False)[0].pk,
            "incident_id": incident.pk,
            "notification_id": Notification.objects.filter(cause__isnull=False)[0].pk,
            "grant_id": grants["A"].pk,
            "hospital_id": own.pk,
            "upload_id": Upload.objects.create(grant=grants["D"], name="a.csv", content=b"id").pk,
            "landmark_id": Landmark.objects.create(region=region, **cast.DUPONT).pk,
            "test_id": CommunicationsTest.objects.create(region=region, at=incident.started_at).pk,
            "contact_id": Contact.objects.create(**contact).pk,
            "do/<slug:name>": "estimate",
            "name": "patients",
            "providers/<slug:slug>": region.providers.create(slug="ours", name="Ours").pk,
            "slug": "unknown",
            "factor_id": 1,
            "account_id": 1,
            "what": "ct",
            "ending": "csv",
            "turn": 0,
            "token": "guessed",
        }

    def path_of(self, route):
        def fill(match):
            value = self.ids.get(match[0], self.ids.get(match[2]))
            return f"{match[1] or ''}{value}"

        return "/" + re.sub(r"(\w+/)?<\w+:(\w+)>", fill, route)

    def let_in(self, route, method, body):
        return "".join(letter for letter in ANYONE if self.passes(letter, route, method, body))

    def passes(self, letter, route, method, body):
        client, options = Client(), {}
        if route.startswith("api/"):
            options["headers"] = {"Authorization": f"Bearer {self.tokens[letter]}"}
            options |= {"content_type": "application/json"} if method == "post" else {}
        else:
            client.cookies.load({k: v.value for k, v in self.browsers[letter].cookies.items()})
        with transaction.atomic():
            data = body if method == "post" else None
            response = getattr(client, method)(self.path_of(route), data, **options)
            transaction.set_rollback(True)
        assert response.status_code < 500, (letter, route, method)
        is_sent_to_log_in = response.get("Location", "").startswith("/login/?next=")
        return response.status_code not in REFUSED and not is_sent_to_log_in


KNOWN = {f"api/v1/{route}": rule for route, rule in API.items()} | PAGES


def test_every_route_is_known():
    assert set(all_routes()) ^ set(KNOWN) == set()


@pytest.mark.slow
@pytest.mark.parametrize("door", ["api", "setup", "review", "boards"])
def test_each_route_lets_in_its_roles_and_nobody_else(region, control, clock, door):
    world = World(region, control, clock)
    found, wanted = {}, {}
    for route, (readers, writers, *body) in KNOWN.items():
        first = route.partition("/")[0]
        if door == (first if first in {"api", "setup", "review"} else "boards"):
            wanted[route] = (readers, writers)
            found[route] = tuple(
                world.let_in(route, m, body[0] if body else {}) for m in ("get", "post")
            )

    wrong = [f"{r}: {found[r]}, not {wanted[r]}" for r in found if found[r] != wanted[r]]
    assert not wrong, "\n".join(wrong)
