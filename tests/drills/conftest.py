import json

import pytest

from apps.core.geography import Position
from apps.drills.inventing import hospitals_around, invent
from apps.drills.simulator import play_drills, start_drill
from apps.regions.models import Hospital
from apps.regions.places import Place
from tests.cast import DUPONT
from tests.processes import PROJECT

EXAMPLE = PROJECT / "docs" / "examples" / "bus-crash.json"
PLACE = Place("DuPont", Position(**DUPONT))


def invented(region, patients=3, kind="trauma", seed=1, **more):
    hospitals = hospitals_around(region, PLACE.position)
    return invent(
        hospitals, plan=region.plan, place=PLACE, patients=patients, kind=kind, seed=seed, **more
    )


@pytest.fixture
def example():
    """The manual's scenario, as data to change."""
    return json.loads(EXAMPLE.read_text())


@pytest.fixture
def start(region, clock):
    """Starts a drill in which these hospitals take part, and returns its incident."""

    def start(*taking_part, speed=1, scenario=None):
        hospitals = [Hospital.objects.get(pk=each) for each in taking_part]
        scenario = scenario or invented(region)
        return start_drill(
            region, scenario, place=PLACE.name, seed=1, speed=speed, taking_part=hospitals
        ).incident

    return start


@pytest.fixture
def wait(clock):
    """Lets time pass, in equal steps, as a server's clock would."""

    def wait(steps=1, **length):
        for _ in range(steps):
            clock.advance(**length)
            play_drills()

    return wait
