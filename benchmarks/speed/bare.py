"""The yardstick: a DRF view that writes six rows and pushes one frame, and nothing else.

It has the product's server, database options and channel layer, on Django's own backend.
It has no middleware and no login.
"""

import sys

import django
import uvicorn
from django.conf import settings

from hospital_control.settings import installed

IN_MEMORY = {"default": {"BACKEND": "channels.layers.InMemoryChannelLayer"}}

database = installed.DATABASES["default"]
stock = "sqlite3" if "sqlite" in database["ENGINE"] else "postgresql"
settings.configure(
    SECRET_KEY=installed.SECRET_KEY,
    ALLOWED_HOSTS=installed.ALLOWED_HOSTS,
    DATABASES={"default": database | {"ENGINE": f"django.db.backends.{stock}"}},
    CHANNEL_LAYERS=getattr(installed, "CHANNEL_LAYERS", IN_MEMORY),
    ROOT_URLCONF=__name__,
    REST_FRAMEWORK={"DEFAULT_AUTHENTICATION_CLASSES": [], "UNAUTHENTICATED_USER": None},
)
django.setup()

from asgiref.sync import async_to_sync
from channels.generic.websocket import AsyncJsonWebsocketConsumer
from channels.layers import get_channel_layer
from channels.routing import ProtocolTypeRouter
from django.core.asgi import get_asgi_application
from django.db import connection, models, transaction
from django.http import JsonResponse
from django.urls import path
from rest_framework.decorators import api_view
from rest_framework.response import Response


class Row(models.Model):
    text = models.TextField()

    class Meta:
        app_label = "bare"

    def __str__(self):
        return self.text


@api_view(["POST"])
def write(request):
    with transaction.atomic():
        rows = [Row.objects.create(text=request.data["unit"]) for _ in range(6)]
    frame = {"type": "notification", "kind": "inbound", "load": rows[0].pk}
    async_to_sync(get_channel_layer().group_send)("all", frame)
    return Response({"id": rows[0].pk}, status=201)


class Socket(AsyncJsonWebsocketConsumer):
    groups = ["all"]

    async def notification(self, frame):
        await self.send_json(frame)


urlpatterns = [path("write", write), path("healthz", lambda request: JsonResponse({}))]

if __name__ == "__main__":
    with connection.schema_editor() as editor:
        editor.create_model(Row)
    connection.close()
    routes = ProtocolTypeRouter({"http": get_asgi_application(), "websocket": Socket.as_asgi()})
    uvicorn.run(routes, port=int(sys.argv[-1]), log_level="error", ws_per_message_deflate=False)
