"""Which edition of the pages this server gives. A board reloads itself when that changes."""

import hashlib
from functools import cache
from pathlib import Path

from django.conf import settings

import apps


@cache
def edition() -> str:
    """The version, with a digest of the pages, which a checkout changes without a new version."""
    static = Path(apps.__file__).parent.glob("*/static/*/*.*")
    files = sorted([*static, *settings.TEMPLATE_DIR.rglob("*.html")])
    digest = hashlib.sha256(b"".join(each.read_bytes() for each in files))
    return f"{settings.VERSION}+{digest.hexdigest()[:8]}"
