"""The real settings, in a throwaway folder. DATABASE_URL and REDIS_URL choose the size."""

import os
import tempfile

FOLDER = tempfile.TemporaryDirectory(prefix="hospital-control-tests-")
os.environ["HC_DATA_DIR"] = FOLDER.name
os.environ.pop("HC_PUBLIC_URL", None)

from hospital_control.settings.installed import *

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, because threads that race in memory do not lock as they would in real use.
    DATABASES["default"]["TEST"] = {"NAME": str(DATABASES["default"]["NAME"])}

PASSWORD_HASHERS = ["tests.passwords.QuickHasher"]
WHITENOISE_AUTOREFRESH = True  # Or each test's client would index every static file first.
