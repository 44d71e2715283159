from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.accounts.models import User
from apps.accounts.second_factors import reset_second_factor
from apps.core.refusals import NotFound


class Command(BaseCommand):
    help = "Remove a user's lost second factor. The password stays as it is."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        user = User.objects.filter(username=User.normalize_username(username)).first()
        if user is None:
            raise NotFound(f"There is no user named {username!r}.")
        reset_second_factor(user)
        self.stdout.write(f"{user} has no second factor now, and can log in to set one up.")
