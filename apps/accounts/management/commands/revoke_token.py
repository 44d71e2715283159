from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.accounts.grants import revoke, tokens
from apps.core.refusals import NotFound


class Command(BaseCommand):
    help = "Revoke a token. Its open sockets close."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")

    def handle(self, *args: Any, name: str, **options: Any) -> None:
        if not revoke(tokens().filter(name=name)):
            raise NotFound(f"There is no token named {name!r}.")
        self.stdout.write(f"Revoked {name}.")
