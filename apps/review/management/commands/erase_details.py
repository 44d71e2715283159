from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.accounts.actors import SYSTEM
from apps.core.text import counted
from apps.drills.management.arguments import incident_numbered
from apps.incidents.models import Incident
from apps.review.actions.erasure import erase
from apps.review.queries.retention import due_for_erasure


class Command(BaseCommand):
    help = "Erase the patient details and free text of ended incidents. It cannot be undone."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "incident",
            nargs="?",
            type=int,
            help="Its id. Without it, those past their region's retention period.",
        )
        parser.add_argument("--dry-run", action="store_true", help="List them, and erase nothing.")

    def handle(self, *args: Any, incident: int | None, dry_run: bool, **options: Any) -> None:
        chosen: list[tuple[Incident, int | None]]
        chosen = [*due_for_erasure()] if incident is None else [(incident_numbered(incident), None)]
        for each, days in chosen:
            if not dry_run:
                erase(SYSTEM, each, retention_days=days)
            self.stdout.write(f"Incident {each.pk}, {each}.")
        verb = "Would erase" if dry_run else "Erased"
        self.stdout.write(f"{verb} the patient details of {counted(len(chosen), 'incident')}.")
