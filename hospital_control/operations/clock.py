"""The clock. Every web process turns it, and so does Celery, so that no one of them can stop it."""

from datetime import timedelta

from hospital_control.core import clock
from hospital_control.incidents import actions
from hospital_control.operations.models import Pulse
from hospital_control.operations.signals import ticked

PULSE_EVERY = timedelta(seconds=5)


def tick() -> None:
    actions.tick()
    note_pulse(Pulse.Part.CLOCK)
    ticked.send_robust(sender=None)


def note_pulse(part: Pulse.Part) -> None:
    now = clock.now()
    if not Pulse.objects.filter(part=part, at__range=(now - PULSE_EVERY, now)).exists():
        Pulse.objects.bulk_create(
            [Pulse(part, now)], update_conflicts=True, update_fields=["at"], unique_fields=["part"]
        )
