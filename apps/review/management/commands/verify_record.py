from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.core.refusals import Refusal
from apps.core.text import counted
from apps.drills.management.arguments import incident_numbered
from apps.incidents.models import Incident
from apps.review.history.verifying import (
    Checkpoint,
    incident_holding,
    require_not_anothers,
    verify,
)


class Command(BaseCommand):
    help = "Check that each incident's record is whole, and name the first bad event."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("incident", nargs="?", type=int, help="Its id. Without it, all.")
        parser.add_argument(
            "--checkpoint", metavar="SEQ:HASH", help="From a stand-down or a saved report."
        )

    def handle(
        self, *args: Any, incident: int | None, checkpoint: str | None, **options: Any
    ) -> None:
        vouched = None if checkpoint is None else Checkpoint.parse(checkpoint)
        if incident is not None:
            incidents = [incident_numbered(incident)]
            if vouched:
                require_not_anothers(vouched, incidents[0])
        elif vouched:
            incidents = [incident_holding(vouched)]
        else:
            incidents = list(Incident.objects.order_by("pk"))
        faults = []
        for each in incidents:
            verdict = verify(each, checkpoint=vouched)
            line = f"Incident {each.pk}, {each}. {verdict}"
            if verdict.fault:
                faults.append(line)
            else:
                self.stdout.write(f"{line} Checkpoint {verdict.latest}")
        if faults:
            raise Refusal("\n".join(faults))
        agrees = " The checkpoint agrees." if vouched else ""
        self.stdout.write(f"Verified {counted(len(incidents), 'record')}.{agrees}")
