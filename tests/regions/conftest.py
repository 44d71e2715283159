from inspect import cleandoc

import pytest

from apps.plans import plan_text
from apps.regions.actions import add_region
from apps.regions.lists.importing import import_table
from apps.regions.lists.tables import read_table
from apps.regions.models import Hospital


@pytest.fixture
def south_sound(db):
    """A region whose control site is in Olympia, Washington."""
    chain = [
        Hospital.objects.create(id=id, name=name, latitude=north, longitude=east, state="WA")
        for id, name, north, east in [
            ("peter", "Providence St. Peter Hospital", 47.052, -122.848),
            ("centralia", "Providence Centralia Hospital", 46.712, -122.986),
            ("tacoma", "Tacoma General Hospital", 47.260, -122.453),
            ("harborview", "Harborview Medical Center", 47.604, -122.324),
        ]
    ]
    region = add_region(
        slug="south-sound",
        plan_text=plan_text("standard-tally"),
        chain=chain,
        timezone="America/Los_Angeles",
    )
    region.landmarks.create(name="Nisqually River Bridge", latitude=47.07, longitude=-122.70)
    return region


@pytest.fixture
def imported(db):
    """Imports a list, given as text or as bytes, and gives the report."""

    def run(content, *, name="list.csv", **options):
        if isinstance(content, str):
            content = cleandoc(content).encode()
        return import_table(read_table(content, name=name), **options)

    return run
