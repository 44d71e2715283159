from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.core.refusals import Refusal
from apps.core.text import listing
from apps.regions.lists.columns import Meaning
from apps.regions.lists.importing import import_table
from apps.regions.lists.receiving import MustAsk
from apps.regions.lists.summary import describe, headline
from apps.regions.lists.tables import open_table

ANSWERS = {"yes": True, "no": False}


class Command(BaseCommand):
    help = "Add or update hospitals from a CSV, Excel or GeoJSON list."
    requires_system_checks = []  # They would load every page and route first.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--state", default="", help="only the hospitals of this state")
        parser.add_argument("--dry-run", action="store_true", help="report, and change nothing")
        parser.add_argument(
            "--keep-confirmed", action="store_true", help="leave confirmed hospitals as they are"
        )
        parser.add_argument(
            "--assume-receiving",
            choices=list(ANSWERS),
            help="whether new places receive patients, where nothing in the list says",
        )
        parser.add_argument("--details", action="store_true", help="report on every row")
        parser.add_argument("--encoding", default="", help="such as cp1250, if the guess is wrong")
        parser.add_argument(
            "--column",
            action="append",
            default=[],
            metavar="HEADING=MEANING",
            help=f"read a column as {listing(Meaning, 'or')}; no meaning ignores it",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            report = import_table(
                open_table(options["file"], encoding=options["encoding"]),
                columns=dict(map(_column, options["column"])),
                state=options["state"],
                keep_confirmed=options["keep_confirmed"],
                dry_run=options["dry_run"],
                assume_receiving=ANSWERS.get(options["assume_receiving"]),
            )
        except MustAsk as question:
            raise Refusal(
                f"{question} Use --column HEADING=type, --column HEADING=emergency, "
                "or --assume-receiving yes or no."
            ) from None
        self.stdout.write("\n".join(describe(report, every_row=options["details"])))
        outcome = "Dry run, nothing saved" if options["dry_run"] else "Imported"
        self.stdout.write(f"\n{outcome}: {headline(report)}")


def _column(argument: str) -> tuple[str, Meaning | None]:
    heading, _, meaning = argument.rpartition("=")
    if not heading or meaning not in ["", *Meaning]:
        raise Refusal(
            f"--column {argument!r} should be HEADING=MEANING, "
            f"where the meaning is {listing(Meaning, 'or')}."
        )
    return heading, Meaning(meaning) if meaning else None
