"""The demo: a throwaway database, and a front door that needs no password."""

import secrets
import tempfile
from pathlib import Path

from hospital_control.settings import storage
from hospital_control.settings.base import *

DEMO_FOLDER = tempfile.TemporaryDirectory(prefix="hospital-control-demo-")
DATA_DIR = Path(DEMO_FOLDER.name)

SECRET_KEY = secrets.token_urlsafe(50)
DATABASES = {"default": storage.sqlite(DATA_DIR / "demo.sqlite3")}
TEMPLATES[0]["DIRS"] = [TEMPLATE_DIR / "demo" / "layout", TEMPLATE_DIR]
DRILLS_ONLY = True
ROOT_URLCONF = "apps.demo.urls"

# Cookies ignore ports: the demo must not sign anyone out of an installation on the same machine.
SESSION_COOKIE_NAME = "demo_session"
