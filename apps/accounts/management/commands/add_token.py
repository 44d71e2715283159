from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.accounts.grants import add_token
from apps.accounts.management.arguments import add_role_arguments, role_arguments


class Command(BaseCommand):
    help = "Make a token for a program, and print it. It is not shown again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        add_role_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(add_token(name=options["name"], **role_arguments(options)))
