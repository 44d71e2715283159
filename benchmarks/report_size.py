"""Times the review's pages on an incident of 100 patients, and on one ten times as large.

Both are played through the real actions, in a new SQLite database in a temporary folder: two
patients to a load, each load acknowledged, departed and arrived, and a hospital for every 20
patients. A time is the median of nine whole requests, from the URL to the last byte. The two
incidents take turns, so that a change in the machine's load falls on both.
"""

import argparse
import gc
import os
import random
import statistics
import sys
import tempfile
import time
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

import django

PAGES = ["", "report.html", "moment/", "forms/patients/", "forms/patients.xlsx"]
PAGES += ["forms/activity.csv", "record/"]
SCENE = (47.6, -122.3)
COLORS = ["red", "yellow", "yellow", "green", "green"]


class Timing(NamedTuple):
    wall: float
    cpu: float


def make_region(slug: str, hospitals: int, chance: random.Random):
    from apps.plans import plan_text
    from apps.regions.actions import add_region
    from apps.regions.models import Hospital

    listed = [
        Hospital.objects.create(
            id=f"{slug}-{number}",
            name=f"Hospital {number}",
            latitude=SCENE[0] + chance.uniform(-0.3, 0.3),
            longitude=SCENE[1] + chance.uniform(-0.3, 0.3),
            trauma_level=chance.choice([1, 2, 3, None, None]),
        )
        for number in range(1, hospitals + 1)
    ]
    rules = plan_text("king-county")
    return add_region(slug=slug, plan_text=rules, chain=listed[:1], timezone="UTC"), listed


def play(patients: int):
    from apps.accounts.actors import Actor, Role
    from apps.allocation.estimate import Estimate
    from apps.core import clock
    from apps.core.counts import Counts
    from apps.core.geography import Position
    from apps.incidents import actions
    from apps.notifications.models import Kind, Notification
    from apps.regions.places import Place

    chance, began = random.Random(0), clock.now() - timedelta(days=1)
    region, hospitals = make_region(f"size-{patients}", max(3, patients // 20), chance)
    control = Actor("Control", Role.CONTROL, region.pk, hospitals[0].pk)
    with clock.set_to(began):
        place, estimate = Place(name="", position=Position(*SCENE)), Estimate.of(total=patients)
        incident = actions.activate(control, region=region, place=place, estimate=estimate)
        for hospital in hospitals:
            actions.report_tally(control, incident, hospital=hospital, tally=Counts(4, 8, 9))
    for number in range(patients // 2):
        with clock.set_to(began + timedelta(seconds=300 + 15 * number)):
            aboard = [{"triage": chance.choice(COLORS), "tag": f"{number}{n}"} for n in "AB"]
            load = actions.send_load(control, incident, unit=f"Medic {number}", patients=aboard)
            receiver = Actor("Nurse", Role.RECEIVER, region.pk, load.destination_id)
            actions.acknowledge(
                receiver, Notification.objects.get(load=load.pk, kind=Kind.INBOUND).pk
            )
            actions.depart(control, incident, load=load)
            actions.arrive(receiver, incident, load=load)
    with clock.set_to(began + timedelta(seconds=600 + 8 * patients)):
        return actions.end(control, incident)


def jobs_for(incident):
    from django.test import Client

    from apps.accounts.grants import add_user
    from apps.review.history.verifying import verify

    region, client = incident.region, Client(SERVER_NAME="localhost")
    auditor = add_user(
        username=region.pk, password="for a benchmark", role="auditor", region=region
    )
    client.force_login(auditor.user)

    def fetch(page: str) -> None:
        if (status := client.get(f"/review/{incident.pk}/{page}").status_code) != 200:
            raise SystemExit(f"{page} answered {status}.")

    jobs = {page or "the report": partial(fetch, page) for page in PAGES}
    return jobs | {"floor: read and hash": partial(verify, incident)}


def median_times(*jobs) -> list[Timing]:
    timings = {job: [] for job in jobs}
    for job in jobs * 9:
        wall, cpu = time.perf_counter(), time.process_time()
        job()
        timings[job].append((time.perf_counter() - wall, time.process_time() - cpu))
    return [Timing(*map(statistics.median, zip(*each, strict=True))) for each in timings.values()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--patients", type=int, default=1000)
    largest = parser.parse_args().patients
    with tempfile.TemporaryDirectory() as folder:
        for name in ("DATABASE_URL", "REDIS_URL", "HC_PUBLIC_URL"):
            os.environ.pop(name, None)
        os.environ["HC_DATA_DIR"] = folder
        os.environ["DJANGO_SETTINGS_MODULE"] = "hospital_control.settings.installed"
        sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
        django.setup()
        from apps.operations.database import prepare_database

        prepare_database()
        small, large = (jobs_for(play(size)) for size in (largest // 10, largest))
        gc.freeze()  # As the server does once it has started.
        times = {page: median_times(small[page], large[page]) for page in large}
    print(f"{'Seconds':22}{f'CPU, {largest // 10}':>12}{f'CPU, {largest}':>12}  ratio  elapsed")
    for page, ((_, base), (wall, cpu)) in times.items():
        print(f"{page:22}{base:12.3f}{cpu:12.3f}{cpu / base:7.1f}{wall:9.2f}")


if __name__ == "__main__":
    main()
