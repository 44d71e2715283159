"""A database in memory, for commands that store nothing."""

import secrets

from hospital_control.settings import storage
from hospital_control.settings.base import *

SECRET_KEY = secrets.token_urlsafe(50)
DATABASES = {"default": storage.sqlite(":memory:")}
