"""The fixtures that `make.py` wrote: a folder for each release."""

import gzip
import json
from functools import cache
from pathlib import Path

HERE = Path(__file__).parent
RELEASES = sorted(each.parent.name for each in HERE.glob("*/offers.json"))


def content(release, name):
    return gzip.decompress((HERE / release / f"{name}.gz").read_bytes())


def document(release, name):
    return json.loads(content(release, f"{name}.json"))


@cache
def offered(release):
    return json.loads((HERE / release / "offers.json").read_text())


def differences(then, now, at=""):
    """Where a document no longer says what it did. It may have gained keys."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from differences(value, now.get(key, "(gone)"), f"{at}.{key}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{at}[{index}]")
    elif then != now:
        yield f"{at}: {then!r:.400} is now {now!r:.400}"
