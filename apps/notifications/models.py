from django.db import models
from django.db.models import Q

from apps.core import limits
from apps.regions.models import Hospital, Region


class Kind(models.TextChoices):
    ACTIVATION = "activation"
    POLL = "poll"
    STANDARD_TALLY = "standard_tally"
    INBOUND = "inbound"
    DIVERTED = "diverted"
    CANCELED = "canceled"
    MESSAGE = "message"
    ESCALATION = "escalation"
    STAND_DOWN = "stand_down"


class Inbox(models.Model):
    """Where a role hears things. Its row is the lock under which they are numbered."""

    address = models.CharField(primary_key=True, max_length=80)
    last_seq = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return self.address


class Note(models.Model):
    """Free text. It is kept apart from whatever refers to it, so that it can be erased."""

    incident = models.BigIntegerField(null=True, db_index=True)
    text = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.text


class NotificationQuerySet(models.QuerySet["Notification"]):
    def open(self) -> "NotificationQuerySet":
        """Those that nobody has seen, and that still matter."""
        return self.filter(acknowledged_at=None, settled_at=None)


class Notification(models.Model):
    inbox = models.ForeignKey(Inbox, models.PROTECT, db_index=False)
    seq = models.PositiveIntegerField()
    kind = models.CharField(max_length=20, choices=Kind)
    created_at = models.DateTimeField()

    # `text` is safe to page and to log. Whatever might name a patient is in `note`.
    text = models.TextField()
    note = models.ForeignKey(Note, models.PROTECT, null=True, db_index=False)

    incident = models.BigIntegerField(null=True, db_index=True)
    load = models.BigIntegerField(null=True, db_index=True)
    drill = models.BooleanField(default=False)
    cause = models.ForeignKey("self", models.PROTECT, null=True, related_name="escalations")

    alarm = models.BooleanField(default=False)
    escalate_at = models.DateTimeField(null=True)
    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.CharField(max_length=200, blank=True)
    settled_at = models.DateTimeField(null=True)  # Overtaken by events before anyone saw it.

    objects = NotificationQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["inbox", "seq"], name="one_number_each")]
        indexes = [
            models.Index(
                name="notification_due",
                fields=["escalate_at"],
                condition=Q(escalate_at__isnull=False),
            ),
            models.Index(
                name="notification_open",
                fields=["inbox"],
                condition=Q(acknowledged_at=None, settled_at=None),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.inbox_id} #{self.seq}"

    @property
    def full_text(self) -> str:
        return f"{self.text} {self.note.text}".strip() if self.note else self.text


class Presence(models.Model):
    """When a screen last listened to an inbox. Apart from `Inbox`, so that it takes no lock."""

    address = models.CharField(primary_key=True, max_length=80)
    seen_at = models.DateTimeField()
    sound_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.address


class Contact(models.Model):
    """Somewhere that a hospital is paged: a mailbox, a phone, a Teams channel."""

    hospital = models.ForeignKey(Hospital, models.CASCADE, related_name="contacts")
    # Its administrators keep it. A hospital is paged for any region that polls it.
    region = models.ForeignKey(Region, models.CASCADE, related_name="contacts")
    label = models.CharField(max_length=limits.NAME_LENGTH)
    service = models.CharField(max_length=limits.NAME_LENGTH)
    address = models.TextField()  # It holds credentials, so it is never shown or logged.
    drills = models.BooleanField(default=False)
    link = models.TextField()  # Where its administrator reached us, for want of HC_PUBLIC_URL.

    def __str__(self) -> str:
        return self.label


class Page(models.Model):
    """One message to one contact. It commits with its notification, and is sent afterward."""

    class State(models.TextChoices):
        PENDING = "pending"
        SENT = "sent"
        FAILED = "failed"

    contact = models.ForeignKey(Contact, models.CASCADE, related_name="pages")
    incident = models.BigIntegerField(null=True, db_index=True)
    title = models.CharField(max_length=limits.NAME_LENGTH)
    text = models.TextField()
    created_at = models.DateTimeField(db_index=True)

    state = models.CharField(max_length=10, choices=State, default=State.PENDING)
    attempts = models.PositiveSmallIntegerField(default=0)
    due_at = models.DateTimeField(null=True, db_index=True)

    def __str__(self) -> str:
        return f"Page {self.pk}"
