"""Fills the environment's database with a made-up country. A program of its own.

`country` imports the hospitals and prints the cast as JSON. `past N` plays N incidents to the end.
"""

import csv
import io
import json
import random
import sys
import tempfile

import django

django.setup()

from django.core.management import call_command
from django.db import transaction
from django.test import Client

from apps.accounts.actors import Actor, Role
from apps.accounts.grants import add_token, add_user
from apps.allocation.estimate import Estimate
from apps.incidents import actions
from apps.plans import plan_text
from apps.regions.actions import add_region
from apps.regions.models import Hospital, Region

CITIES, HOSPITALS_A_CITY, CITIES_WITH_A_REGION = 200, 40, 20
# No timer may fire during a run, or its work would be charged to whichever request it met.
RULES = "[timers]\npoll_seconds = 3600\nacknowledge_seconds = 3600\nlate_minutes = 600"


def center_of(city):
    return 26 + 2.5 * (city // 20), -124 + 2.8 * (city % 20)


def import_hospitals():
    chance = random.Random(0)
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
        rows = csv.writer(file)
        rows.writerow(["id", "name", "latitude", "longitude", "trauma_level"])
        for city in range(CITIES):
            for number in range(HOSPITALS_A_CITY):
                position = [round(chance.gauss(axis, 0.25), 5) for axis in center_of(city)]
                level = [1, 2, 2, 3, 3, 3, 4, 4, 4, 4][number] if number < 10 else ""
                rows.writerow([f"c{city}h{number}", f"Hospital {city}-{number}", *position, level])
        file.flush()
        call_command("import_hospitals", file.name, stdout=io.StringIO())


def add_city(city):
    hospitals = Hospital.objects.filter(pk__startswith=f"c{city}h")
    site = hospitals.get(pk=f"c{city}h0")
    plan = plan_text("king-county") + RULES
    region = add_region(slug=f"c{city}", plan_text=plan, chain=[site], timezone="America/Chicago")

    def token(role, at=None):
        secret = add_token(name=f"{role} {at or city}", role=role, region=region, hospital=at)
        return {"Authorization": f"Bearer {secret}"}

    def login(role, at):
        name, browser = f"{role}-{at.pk}", Client()
        grant = add_user(username=name, password=None, role=role, region=region, hospital=at)
        browser.force_login(grant.user)
        return {"Cookie": f"sessionid={browser.session.session_key}"}

    return {
        "place": dict(zip(["latitude", "longitude"], center_of(city), strict=True)),
        "control": token("control", site),
        "scene": token("scene"),
        "board": login("control", site),
        "receivers": {each.pk: login("receiver", each) for each in hospitals},
    }


def play_past_incidents(count):
    """All in the first city, so that its own hospitals and inboxes bear the whole history."""
    control, region = Actor("control", Role.CONTROL, "c0", "c0h0"), Region.objects.get(pk="c0")
    for _ in range(count):
        incident = actions.activate(control, region=region, place=None, estimate=Estimate(total=10))
        for color in ("red", "yellow", "green"):
            aboard = [{"triage": color}] * 3
            load = actions.send_load(control, incident, unit=color, patients=aboard)
            actions.arrive(control, incident, load=load)
        actions.end(control, incident)


if sys.argv[1] == "country":
    call_command("migrate", verbosity=0)
    import_hospitals()
    with transaction.atomic():
        print(json.dumps([add_city(city) for city in range(CITIES_WITH_A_REGION)]))
else:
    for _ in range(int(sys.argv[2]) // 10):
        with transaction.atomic():
            play_past_incidents(10)
