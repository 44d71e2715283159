from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Q
from django.utils import timezone

from apps.accounts.actors import HOSPITAL_ROLES, Actor, Role
from apps.accounts.at_screen import AtScreen
from apps.accounts.tokens import hash_of
from apps.core import limits
from apps.regions.models import Hospital, Region


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username=User.normalize_username(username or ""))


class User(AbstractBaseUser):
    """A person, or a department's wall screen. What they may do is in their grants."""

    username = models.CharField(max_length=limits.NAME_LENGTH, unique=True)

    objects = UserManager()

    USERNAME_FIELD = "username"

    @classmethod
    def normalize_username(cls, username: Any) -> Any:
        # Phones capitalize the first letter, and nobody should be kept out by that.
        return super().normalize_username(username).strip().lower()

    @property
    def can_log_in(self) -> bool:
        return self.has_usable_password() or self.linked_accounts.exists()


class GrantQuerySet(models.QuerySet["Grant"]):
    def current(self) -> "GrantQuerySet":
        return self.filter(revoked_at=None)


class Grant(models.Model):
    """One role in one region, held by a user or by whoever knows a token."""

    name = models.CharField(max_length=limits.NAME_LENGTH)
    role = models.CharField(max_length=10, choices=Role)
    region = models.ForeignKey(Region, models.PROTECT, related_name="grants")
    hospital = models.ForeignKey(Hospital, models.PROTECT, null=True, blank=True)
    only_incident = models.BigIntegerField(null=True, blank=True)

    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="grants")
    token_hash = models.CharField(max_length=64, blank=True, db_index=True)

    created_at = models.DateTimeField(default=timezone.now)
    revoked_at = models.DateTimeField(null=True, blank=True)

    objects = GrantQuerySet.as_manager()

    at_screen: AtScreen | None = None  # Known only to a browser's session.

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="hospital_roles_have_a_hospital",
                condition=Q(role__in=HOSPITAL_ROLES, hospital__isnull=False)
                | (~Q(role__in=HOSPITAL_ROLES) & Q(hospital=None)),
            ),
            models.CheckConstraint(
                name="held_by_a_user_or_a_token",
                condition=Q(user__isnull=False, token_hash="") | (Q(user=None) & ~Q(token_hash="")),
            ),
            models.UniqueConstraint(
                name="one_current_token_a_name",
                fields=["name"],
                condition=Q(user=None, revoked_at=None, only_incident=None),
            ),
        ]

    def __str__(self) -> str:
        where = self.hospital.spoken_name if self.hospital else self.region
        return f"{self.get_role_display()}, {where}"

    @property
    def actor(self) -> Actor:
        return Actor(
            name=self.at_screen.signing_for(self.name) if self.at_screen else self.name,
            role=Role(self.role),
            region_id=self.region_id,
            hospital_id=self.hospital_id,
            only_incident=self.only_incident,
            login=self.name if self.at_screen else "",
        )

    @property
    def second_factor_required_since(self) -> float | None:
        rule: SecondFactorRule | None = getattr(self.region, "second_factor_rule", None)
        return rule.since.get(self.role) if rule else None


class LinkQuerySet(models.QuerySet["Link"]):
    def opened_by(self, token: str) -> "LinkQuerySet":
        return self.filter(token_hash=hash_of(token), expires_at__gt=timezone.now())


class Link(models.Model):
    """Lets its holder choose a user's password. With no user, it makes the first administrator."""

    token_hash = models.CharField(primary_key=True, max_length=64)
    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="links")
    expires_at = models.DateTimeField()

    objects = LinkQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Link for {self.user or 'the first run'}"


class SecondFactorRule(models.Model):
    """The roles that a region requires a second factor of."""

    region = models.OneToOneField(
        Region, models.CASCADE, primary_key=True, related_name="second_factor_rule"
    )
    since = models.JSONField(default=dict)  # For each of those roles, a Unix time.

    def __str__(self) -> str:
        return f"Second factors in {self.region}"


class Provider(models.Model):
    """An organization's OpenID Connect server, whose word a region takes for who someone is."""

    slug = models.SlugField(primary_key=True)
    region = models.ForeignKey(Region, models.CASCADE, related_name="providers")
    name = models.CharField(max_length=60)
    issuer = models.CharField(max_length=300)
    client_id = models.CharField(max_length=300)
    secret = models.CharField(max_length=500)
    asks_second_factor = models.BooleanField(default=False)

    class Meta:
        ordering = ("name", "slug")

    def __str__(self) -> str:
        return self.name


class LinkedAccount(models.Model):
    """An account at a provider, and the login that it opens."""

    provider = models.ForeignKey(Provider, models.CASCADE, related_name="accounts")
    subject = models.CharField(max_length=255)
    label = models.CharField(max_length=limits.NAME_LENGTH)
    user = models.ForeignKey(User, models.CASCADE, related_name="linked_accounts")

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_login_an_account", fields=["provider", "subject"]),
            models.UniqueConstraint(name="one_account_a_provider", fields=["provider", "user"]),
        ]

    def __str__(self) -> str:
        return f"{self.label} at {self.provider}"


class SetupChange(models.Model):
    """One line of a region's history: its people, tokens, hospitals and plan."""

    region = models.ForeignKey(Region, models.PROTECT, related_name="changes")
    at = models.DateTimeField(default=timezone.now)
    by = models.CharField(max_length=limits.NAME_LENGTH)
    text = models.TextField()

    def __str__(self) -> str:
        return self.text
