import getpass
import sys
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.accounts.grants import add_user
from apps.accounts.management.arguments import add_role_arguments, role_arguments


class Command(BaseCommand):
    help = "Add a user, or give one another role. The password is read from standard input."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        add_role_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        role = role_arguments(options)
        password = getpass.getpass() if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")
        grant = add_user(username=options["username"], password=password, **role)
        self.stdout.write(f"{grant.name} can log in as: {grant}.")
