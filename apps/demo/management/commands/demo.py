import signal
import sys
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser

from apps.core.refusals import Refusal
from apps.demo import region, status, story
from apps.operations.server import check_port, run_server
from apps.operations.signals import ticked

HOST = "127.0.0.1"  # Never an option: anyone who reaches the demo can enter as any role.


class Command(BaseCommand):
    help = "Serve a playable drill on this machine, in a database that is deleted afterward."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        if not settings.DRILLS_ONLY:
            raise Refusal("Run `hospital-control demo`, which brings a database of its own.")
        check_port(HOST, port)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # So that its folder is deleted.
        ticked.connect(story.join_in)
        south_sound = region.set_up()
        status.make_up(south_sound)
        story.play_yesterday(south_sound)
        self.stdout.write(f"Open http://{HOST}:{port}/ and choose a role. Ctrl+C ends the demo.")
        self.stdout.flush()
        run_server(host=HOST, port=port)
