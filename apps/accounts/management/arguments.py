"""The arguments that name a role."""

from typing import Any, TypedDict

from django.core.management.base import CommandParser

from apps.accounts.actors import Role
from apps.regions.models import Hospital, Region


class RoleArguments(TypedDict):
    role: Role
    region: Region
    hospital: Hospital | None


def add_role_arguments(parser: CommandParser) -> None:
    parser.add_argument("--role", required=True, choices=Role.values)
    parser.add_argument("--region", required=True, metavar="SLUG")
    parser.add_argument("--hospital", metavar="ID", help="for control and receiver")


def role_arguments(options: dict[str, Any]) -> RoleArguments:
    return RoleArguments(
        role=Role(options["role"]),
        region=Region.objects.by_slug(options["region"]),
        hospital=Hospital.objects.by_id(options["hospital"]) if options["hospital"] else None,
    )
