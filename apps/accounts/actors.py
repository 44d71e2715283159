"""Who is acting, whichever door they came through."""

from dataclasses import dataclass

from django.db import models


class Role(models.TextChoices):
    CONTROL = "control"
    RECEIVER = "receiver"
    SCENE = "scene"
    AUDITOR = "auditor"
    ADMIN = "admin", "Administrator"
    FAMILY = "family", "Family desk"


HOSPITAL_ROLES = (Role.CONTROL, Role.RECEIVER)
# A route that names no roles admits these. The family desk enters only where it is named.
STAFF_ROLES = tuple(role for role in Role if role is not Role.FAMILY)


@dataclass(frozen=True, slots=True)
class Actor:
    name: str
    role: Role | None
    region_id: str = ""
    hospital_id: str | None = None
    only_incident: int | None = None  # For a medic who was invited to one incident.
    login: str = ""  # `name`, less whoever is at the screen. Blank if nobody has said.


# What the product does by itself, at a deadline or by a plan's rule. It holds no role.
SYSTEM = Actor(name="system", role=None)
