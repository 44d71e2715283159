"""A made-up past and present for the demo's status board."""

from datetime import timedelta
from random import Random

from django.db import transaction

from apps.accounts.actors import Actor, Role
from apps.core import clock
from apps.core.care import Capability
from apps.demo.region import MADIGAN
from apps.incidents.actions.status import check_in, lose, set_status
from apps.incidents.models.state import Status
from apps.regions.models import Hospital, Region

SEED = 1
DAYS = 120
PAST_DIVERSIONS = 60
HIGHLINE, HARRISON, MASON, VALLEY = "0011198166", "0008798310", "0000798584", "0005798055"


@transaction.atomic
def make_up(region: Region) -> None:
    dice, now = Random(SEED), clock.now()
    hospitals = list(region.hospitals.order_by("pk"))
    busiest = [1 / rank for rank in range(1, len(hospitals) + 1)]
    by_id = {each.pk: each for each in hospitals}

    def nurse(hospital: Hospital) -> Actor:
        return Actor("a made-up nurse", Role.RECEIVER, region.pk, hospital.pk)

    def divert(hospital: Hospital, reason: str, *, ago: timedelta, minutes: int) -> None:
        until = now - ago + timedelta(minutes=minutes)
        with clock.set_to(now - ago):
            set_status(
                nurse(hospital), hospital, status=Status.DIVERTING, reason=reason, until=until
            )

    for day in sorted(dice.sample(range(1, DAYS), PAST_DIVERSIONS), reverse=True):
        (hospital,) = dice.choices(hospitals[::-1], busiest)
        ago = timedelta(days=day, hours=dice.uniform(0, 12))
        divert(hospital, "Department full", ago=ago, minutes=dice.choice([60, 120]))
    for hospital in hospitals:
        hours = 30 if hospital.pk == MADIGAN else dice.uniform(3, 9)  # The visitor's is due.
        with clock.set_to(now - timedelta(hours=hours)):
            check_in(nurse(hospital), hospital)
    divert(by_id[HIGHLINE], "Department full", ago=timedelta(minutes=25), minutes=120)
    divert(by_id[VALLEY], "No inpatient beds", ago=timedelta(minutes=10), minutes=120)
    lose(nurse(by_id[HARRISON]), by_id[HARRISON], Capability.CT, reason="Out of service")
    lose(nurse(by_id[MASON]), by_id[MASON], Capability.HELIPAD, reason="Being resurfaced")
