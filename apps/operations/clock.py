"""The clock. Every web process turns it, and so does Celery, so that no one of them can stop it."""

from datetime import timedelta

from apps.core import clock
from apps.incidents import actions
from apps.operations.models import Pulse
from apps.operations.signals import ticked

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
