"""The demo's region, and the parts that a visitor can play in it."""

from dataclasses import dataclass
from pathlib import Path

from apps.accounts.actors import Role
from apps.accounts.grants import add_user
from apps.accounts.models import Grant
from apps.regions.actions import add_region
from apps.regions.lists.importing import load_hospitals
from apps.regions.models import Hospital, Region

# Names, positions, trauma levels and helipads are from HIFLD Open (US Department of Homeland
# Security, 2020). Phone numbers and decon are made up, and the one burn unit is our addition.
HOSPITAL_LIST = Path(__file__).with_name("hospitals.csv")
SLUG = "south-sound"
ST_PETER, GOOD_SAMARITAN, HARBORVIEW = "0011398506", "0010698372", "0009898104"
MADIGAN, ST_CLARE = "0000298431", "0011498499"
PLAN = """\
extends = "thurston-county"

[words]
control = "Hospital Control"
scene = "Med Com"

[poll]
closest = 5
major_trauma_centers = 3

# Shorter than in real use, so that a whole incident fits in two minutes.
[timers]
accept_seconds = 45
poll_seconds = 30
acknowledge_seconds = 20
"""


@dataclass(frozen=True)
class Part:
    role: Role
    title: str
    task: str
    hospital: str | None = None

    def grant(self, region: Region) -> Grant:
        """Its user has no password, so the demo's door is the only way in."""
        return add_user(
            username=f"demo-{self.role}",
            password=None,
            role=self.role,
            region=region,
            hospital=Hospital.objects.by_id(self.hospital) if self.hospital else None,
        )


PARTS = (
    Part(
        Role.CONTROL,
        "Hospital Control",
        "You are the charge nurse at St. Peter. Accept control, watch the tallies come in, chase "
        "the hospital that stays silent, and overrule any destination.",
        hospital=ST_PETER,
    ),
    Part(
        Role.RECEIVER,
        "Receiving hospital",
        "You are the emergency department at Madigan. Answer the alarm with how many more you "
        "can take, then see what is coming and when.",
        hospital=MADIGAN,
    ),
    Part(
        Role.SCENE,
        "Medic at the scene",
        "Tap who is aboard each ambulance, and get its destination at once. The simulated "
        "Med Com waits while you are here.",
    ),
    Part(
        Role.AUDITOR,
        "EMS agency",
        "Read the report of yesterday's drill, or of the one you just played: who knew what "
        "when, and why each load went where.",
    ),
    Part(
        Role.ADMIN,
        "Administrator",
        "See how a region is set up: its hospitals, its people and its plan.",
    ),
)


def set_up() -> Region:
    hospitals = load_hospitals(HOSPITAL_LIST)
    region = add_region(
        slug=SLUG,
        plan_text=PLAN,
        chain=[Hospital.objects.by_id(each) for each in (ST_PETER, GOOD_SAMARITAN, HARBORVIEW)],
        timezone="America/Los_Angeles",
    )
    region.hospitals.set(hospitals)
    for part in PARTS:
        part.grant(region)
    return region
