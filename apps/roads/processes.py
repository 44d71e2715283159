"""Starting one of this app's modules as a process of its own."""

import os
import sys
from pathlib import Path

import apps


def command_for(module: str, *arguments: object) -> list[str]:
    # -P, so that a folder named `apps` where the server was started is not taken for ours.
    return [sys.executable, "-P", "-m", module, *map(str, arguments)]


def environment() -> dict[str, str]:
    paths = [str(Path(apps.__file__).parent.parent), os.environ.get("PYTHONPATH")]
    return os.environ | {
        "PYTHONPATH": os.pathsep.join(filter(None, paths)),
        "OPENBLAS_NUM_THREADS": "1",  # numpy would start one for each core, and use none.
    }
