"""From an empty database to a region with an administrator."""

from typing import Any

from django.core.management.base import OutputWrapper
from django.db import transaction
from django.urls import reverse
from django.utils.text import slugify

from apps.accounts import links
from apps.accounts.actors import Role
from apps.accounts.grants import add_user
from apps.accounts.history import record
from apps.accounts.models import Grant
from apps.regions.actions import add_region
from apps.regions.models import Region

UNCHOSEN_PLAN = 'title = "Default plan"\n'


def print_link(*, url: str, stdout: OutputWrapper, **signal: Any) -> None:
    if links.is_first_run():
        path = reverse("setup:first-run", args=[links.first_run_link()])
        stdout.write(f"To set it up, open this link. It works once.\n\n    {url}{path}\n")


@transaction.atomic
def found_region(
    token: str, *, name: str, state: str, timezone: str, username: str, password: str
) -> Grant:
    links.use_first_run(token)
    region = add_region(
        slug=slugify(name)[:50].strip("-") or "region",
        name=name,
        plan_text=UNCHOSEN_PLAN,
        chain=[],
        timezone=timezone,
    )
    region.state = state  # Not given above, where it would choose hospitals.
    region.save(update_fields=["state"])
    record(region, username, f"Started {region}.")
    return _first_administrator(region, username, password)


@transaction.atomic
def adopt_region(token: str, *, region: Region, username: str, password: str) -> Grant:
    """For a region that was added by command."""
    links.use_first_run(token)
    return _first_administrator(region, username, password)


def _first_administrator(region: Region, username: str, password: str) -> Grant:
    return add_user(
        username=username, password=password, role=Role.ADMIN, region=region, by=username
    )
