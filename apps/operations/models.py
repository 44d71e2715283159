from django.db import models


class Pulse(models.Model):
    """When a part that runs by itself last finished a round."""

    class Part(models.TextChoices):
        CLOCK = "clock"
        WORKER = "worker"
        SCRUB = "scrub"  # Its time is that of the last erasure that it has dealt with.

    part = models.CharField(primary_key=True, max_length=10, choices=Part)
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.part
