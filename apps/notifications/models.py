from django.conf import settings
from django.db import models
from django.db.models import Q

from apps.accounts.models import Grant
from apps.core import limits
from apps.notifications import phone_numbers
from apps.notifications.services.mail import MailServer
from apps.notifications.services.twilio import Twilio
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


class MailAccount(models.Model):
    """The server that a region's mail goes out through."""

    class Security(models.TextChoices):
        STARTTLS = "starttls", "STARTTLS, usually on port 587"
        TLS = "ssl", "TLS, usually on port 465"
        NONE = "insecure", "None, usually on port 25"

    region = models.OneToOneField(Region, models.CASCADE, related_name="mail_account")
    host = models.CharField(max_length=253)
    port = models.PositiveIntegerField()
    security = models.CharField(max_length=10, choices=Security, default=Security.STARTTLS)
    username = models.CharField(max_length=254, blank=True)
    password = models.TextField(blank=True)
    sender = models.EmailField()

    def __str__(self) -> str:
        return f"{self.sender}, through {self.host}"

    @property
    def server(self) -> MailServer:
        return MailServer(
            self.host, self.port, self.security, self.sender, self.username, self.password
        )


class TwilioAccount(models.Model):
    """What a region's texts and calls go out through."""

    region = models.OneToOneField(Region, models.CASCADE, related_name="twilio_account")
    sid = models.CharField(max_length=34)
    token = models.CharField(max_length=64)
    number = models.CharField(max_length=16)

    def __str__(self) -> str:
        return phone_numbers.shown(self.number)

    @property
    def twilio(self) -> Twilio:
        return Twilio(self.sid, self.token, self.number)


class Contact(models.Model):
    """Somewhere that a hospital is paged: a mailbox, a phone, a Teams channel."""

    class By(models.TextChoices):
        """What `address` holds: a mailbox, a number, or an Apprise address with its own account."""

        MAIL = "mail", "Mail"
        TEXT = "text", "Text"
        CALL = "call", "Phone call"
        ADDRESS = "address"

    hospital = models.ForeignKey(Hospital, models.CASCADE, related_name="contacts")
    # Its administrators keep it. A hospital is paged for any region that polls it.
    region = models.ForeignKey(Region, models.CASCADE, related_name="contacts")
    label = models.CharField(max_length=limits.NAME_LENGTH)
    by = models.CharField(max_length=10, choices=By, default=By.ADDRESS)
    service = models.CharField(max_length=limits.NAME_LENGTH)
    address = models.TextField()  # It may hold credentials, so it is never shown or logged.
    drills = models.BooleanField(default=False)
    link = models.TextField()  # Where its administrator reached us, for want of HC_PUBLIC_URL.

    def __str__(self) -> str:
        return self.label

    @property
    def site(self) -> str:
        """Our own address, ending in a slash."""
        return f"{settings.PUBLIC_URL}/" if settings.PUBLIC_URL else self.link


class Page(models.Model):
    """One message to one contact. It commits with its notification, and is sent afterward."""

    class State(models.TextChoices):
        HELD = "held"  # A screen is ringing, and has until `due_at`.
        PENDING = "pending"
        SENT = "sent"
        UNCONFIRMED = "unconfirmed"
        FAILED = "failed"

    contact = models.ForeignKey(Contact, models.CASCADE, related_name="pages")
    notification = models.ForeignKey(Notification, models.CASCADE, null=True, db_index=False)
    incident = models.BigIntegerField(null=True, db_index=True)
    title = models.CharField(max_length=limits.NAME_LENGTH)
    text = models.TextField()
    created_at = models.DateTimeField(db_index=True)

    state = models.CharField(max_length=12, choices=State, default=State.PENDING)
    attempts = models.PositiveSmallIntegerField(default=0)
    due_at = models.DateTimeField(null=True, db_index=True)
    receipts = models.JSONField(default=list)  # For each recipient: its place, outcome and cause.
    cause = models.TextField(blank=True)  # Why it is not simply sent.

    def __str__(self) -> str:
        return f"Page {self.pk}"


class Call(models.Model):
    """One phone call to one contact, and how far its conversation has got."""

    class State(models.TextChoices):
        RINGING = "ringing"
        ACKNOWLEDGED = "acknowledged"
        UNANSWERED = "unanswered"
        FAILED = "failed"

    class Step(models.TextChoices):
        """What the next key answers."""

        ALARM = "alarm"
        TALLY = "tally"
        READ_BACK = "read_back"
        OVER = "over"

    contact = models.ForeignKey(Contact, models.CASCADE, related_name="calls")
    inbox = models.CharField(max_length=80, blank=True)  # Blank for a test.
    seq = models.PositiveIntegerField(default=0)  # The latest alarm that it was placed for.
    token = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(db_index=True)
    ended_at = models.DateTimeField(null=True)
    state = models.CharField(max_length=12, choices=State, default=State.RINGING)
    cause = models.TextField(blank=True)

    step = models.CharField(max_length=10, choices=Step, default=Step.ALARM)
    turn = models.PositiveSmallIntegerField(default=0)  # Each turn's callback works once.
    slips = models.PositiveSmallIntegerField(default=0)
    spoken = models.JSONField(default=list)  # The ids of the alarms that pressing 1 acknowledges.
    poll = models.BigIntegerField(null=True)  # The incident whose tally is being keyed in.
    keyed = models.JSONField(default=list)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                name="one_call_at_a_time", fields=["contact"], condition=Q(ended_at=None)
            )
        ]

    def __str__(self) -> str:
        return f"Call {self.pk}"


class Subscription(models.Model):
    """A browser that has asked to be told of one inbox's alarms while its page is closed."""

    grant = models.ForeignKey(Grant, models.CASCADE, related_name="subscriptions")
    inbox = models.CharField(max_length=80, db_index=True)
    login = models.CharField(max_length=64)  # Changes with the password, which so ends it.
    endpoint = models.TextField()
    p256dh = models.CharField(max_length=100)
    auth = models.CharField(max_length=30)

    seq = models.PositiveIntegerField()  # It has been told of everything up to here.
    attempts = models.PositiveSmallIntegerField(default=0)
    not_before = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="subscribed_once", fields=["endpoint", "inbox"])
        ]

    def __str__(self) -> str:
        return f"Subscription {self.pk}"
