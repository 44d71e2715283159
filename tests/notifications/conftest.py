import threading
from types import SimpleNamespace

import pytest
import uvicorn

from apps.notifications import hub
from hospital_control.asgi import application
from tests.carriers import MailServer, Webhook
from tests.cast import logged_in
from tests.notifications.internet import Internet
from tests.processes import free_port, wait_until


@pytest.fixture
def site(committing_db, monkeypatch):
    """The web process, in a thread: it starts at once, and its rounds come quickly."""
    for name in ("SWEEP_SECONDS", "HEARTBEAT_SECONDS", "PRESENCE_SECONDS"):
        monkeypatch.setattr(hub, name, 0.2)
    port = free_port()
    server = uvicorn.Server(uvicorn.Config(application, port=port, loop="asyncio", log_config=None))
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        wait_until(lambda: server.started)
        yield SimpleNamespace(port=port, url=f"http://127.0.0.1:{port}")
    finally:
        server.should_exit = True
        thread.join()


@pytest.fixture(params=[MailServer, Webhook])
def carrier(request):
    with request.param() as running:
        yield running


@pytest.fixture
def webhook():
    with Webhook() as running:
        yield running


@pytest.fixture
def internet(monkeypatch):
    with Internet(monkeypatch) as running:
        yield running


@pytest.fixture
def admin(region):
    return logged_in(region, "admin")
