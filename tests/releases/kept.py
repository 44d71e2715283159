"""The fixtures that `make.py` wrote: a folder for each release."""

import gzip
import json
import shutil
import subprocess
from functools import cache
from pathlib import Path

HERE = Path(__file__).parent
FIRST = "aaf3596"
RELEASES = sorted(each.parent.name for each in HERE.glob("*/offers.json"))


def in_history():
    """The releases that git knows by their folder's name. A shallow clone has none."""
    git = (HERE.parents[1] / ".git").exists() and shutil.which("git")

    def is_known(name):
        asked = subprocess.run([git, "cat-file", "-e", name], cwd=HERE, capture_output=True)
        return asked.returncode == 0

    return [each for each in RELEASES if git and is_known(each)]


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
