"""A real installation, configured by the environment."""

import os
from pathlib import Path
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from hospital_control.settings import storage
from hospital_control.settings.base import *

DATA_DIR = Path(os.environ.get("HC_DATA_DIR") or "~/.local/share/hospital-control").expanduser()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

SECRET_KEY = os.environ.get("HC_SECRET_KEY") or storage.stored_secret(DATA_DIR)

if database_url := os.environ.get("DATABASE_URL"):
    DATABASES = {"default": storage.postgresql(database_url)}
else:
    DATABASES = {"default": storage.sqlite(DATA_DIR / "hospital-control.sqlite3")}

if REDIS_URL := os.environ.get("REDIS_URL", ""):
    if urlsplit(REDIS_URL).scheme not in {"redis", "rediss"}:
        raise ImproperlyConfigured("REDIS_URL must look like redis://127.0.0.1:6379/0.")
    CHANNEL_LAYERS = {"default": storage.redis_layer(REDIS_URL, database=DATABASES["default"])}
    CELERY_BROKER_URL = storage.redis_broker(REDIS_URL)

MIDDLEWARE.insert(
    MIDDLEWARE.index("django.middleware.common.CommonMiddleware"),
    "apps.operations.hosts.answer_other_hosts",
)

if twilio_url := os.environ.get("HC_TWILIO_URL"):
    TWILIO_URL = twilio_url.rstrip("/")
PUSH_SERVICES = [
    each.rstrip("/").lower()
    for each in os.environ.get("HC_PUSH_SERVICES", "").replace(",", " ").split()
]

if PUBLIC_URL := os.environ.get("HC_PUBLIC_URL", "").rstrip("/"):
    public = urlsplit(PUBLIC_URL)
    if public.scheme not in {"http", "https"} or not public.hostname or public.path:
        raise ImproperlyConfigured("HC_PUBLIC_URL must look like https://control.example.org.")
    ALLOWED_HOSTS = [*ALLOWED_HOSTS, public.hostname]
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
    if public.scheme == "https":
        SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
        SECURE_SSL_HOST = public.netloc
        SECURE_REDIRECT_EXEMPT = ["^healthz$", "^statusz$"]  # Probes come from behind the proxy.
        SECURE_HSTS_SECONDS = 365 * 24 * 3600
        SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
