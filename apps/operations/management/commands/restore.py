from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandParser

from apps.operations.backups import restore


class Command(BaseCommand):
    help = "Fill an empty installation, of either size, from a backup, and verify the record."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        restore(file)
        self.stdout.write(f"Restored {file}.")
        call_command("verify_record", stdout=self.stdout)
