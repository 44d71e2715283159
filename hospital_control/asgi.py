"""The web process: pages, API, websocket and clock."""

import os
import warnings

import django
from channels.routing import ProtocolTypeRouter, URLRouter
from django.urls import path, re_path

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "hospital_control.settings.installed")
django.setup(set_prefix=False)

from apps.api.gate import limit_api_bodies  # noqa: E402
from apps.notifications.socket import NotificationSocket, refuse  # noqa: E402
from apps.operations.handler import OneThreadHandler  # noqa: E402
from apps.operations.lifespan import lifespan  # noqa: E402
from apps.operations.redraws import in_turn  # noqa: E402
from apps.operations.uploads import limit_uploads  # noqa: E402

# WhiteNoise reads its small files synchronously, which is harmless here.
warnings.filterwarnings("ignore", "StreamingHttpResponse must consume synchronous iterators")

sockets = URLRouter(
    [path("ws/notifications/", NotificationSocket.as_asgi()), re_path("", refuse)]  # type: ignore[arg-type, list-item]
)
pages = OneThreadHandler()
requests = limit_api_bodies(in_turn(limit_uploads(pages)))
application = ProtocolTypeRouter({"http": requests, "websocket": sockets, "lifespan": lifespan})
