from datetime import datetime, timedelta

from django.db import models

from apps.accounts.models import Grant
from apps.core import limits
from apps.notifications.models import Notification
from apps.regions.models import Region


class Upload(models.Model):
    """A hospital list, kept from its preview to its import, which another process may serve."""

    grant = models.OneToOneField(Grant, models.CASCADE)
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    encoding = models.CharField(max_length=20, blank=True)

    def __str__(self) -> str:
        return self.name


class CommunicationsTest(models.Model):
    """An alarm with no incident. Its notifications hold who answered, and when."""

    RINGS_FOR = timedelta(minutes=15)

    region = models.ForeignKey(Region, models.CASCADE, related_name="communications_tests")
    at = models.DateTimeField(db_index=True)
    by = models.CharField(max_length=limits.NAME_LENGTH)
    alarms = models.ManyToManyField(Notification, related_name="communications_tests")

    def __str__(self) -> str:
        return f"Communications test {self.pk}"

    @property
    def ends_at(self) -> datetime:
        return self.at + self.RINGS_FOR
