import socket

import uvicorn

from apps.core.refusals import Refusal


def check_port(host: str, port: int) -> None:
    """Refuse in a sentence, before an address has been printed that would not work."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except (OSError, OverflowError) as error:
        raise Refusal(f"Cannot listen on {host}, port {port}: {error}. Try --port.") from None


def run_server(*, host: str, port: int, workers: int = 1) -> None:
    uvicorn.run(
        "hospital_control.asgi:application",
        host=host,
        port=port,
        workers=workers,
        lifespan="on",
        log_config=None,  # Django's settings say how to log.
        access_log=False,  # It would hold one-time links.
        server_header=False,
        ws_max_size=4096,
        ws_per_message_deflate=False,
        # Longer than a proxy keeps an idle connection, or a request could meet one as it closes.
        timeout_keep_alive=130,
        timeout_graceful_shutdown=5,
    )
