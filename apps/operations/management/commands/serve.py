from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser

from apps.operations.database import is_embedded
from apps.operations.server import check_port, run_server
from apps.operations.signals import about_to_serve


class Command(BaseCommand):
    help = "Serve the pages, the API and the websocket, and run the clock."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--workers", type=int, default=1)

    def handle(self, *args: Any, host: str, port: int, workers: int, **options: Any) -> None:
        if workers > 1 and (is_embedded() or not settings.REDIS_URL):
            self.stderr.write("Using one worker: more need DATABASE_URL and REDIS_URL.")
            workers = 1
        check_port(host, port)
        is_everywhere = host in {"0.0.0.0", "::"}
        if not settings.PUBLIC_URL and host not in {"127.0.0.1", "localhost", "::1"}:
            self.stderr.write("To be reached from other machines, set HC_PUBLIC_URL.")
        if settings.PUBLIC_URL.startswith("http://"):
            self.stderr.write("Without HTTPS, passwords and patients cross the network in clear.")
        here = "127.0.0.1" if is_everywhere else f"[{host}]" if ":" in host else host
        url = settings.PUBLIC_URL or f"http://{here}:{port}"
        self.stdout.write(f"Hospital Control is at {url}/")
        about_to_serve.send(sender=type(self), url=url, stdout=self.stdout)
        self.stdout.flush()
        run_server(host=host, port=port, workers=max(1, workers))
