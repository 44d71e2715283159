"""What the ground is drawn from, and in which layers. Naming them loads no geometry library."""

from pathlib import Path
from typing import NamedTuple

from apps.roads.box import Box

LAYERS = ("water", "rivers", "counties", "ferries", "streets", "main-roads", "highways")


class Source(NamedTuple):
    """A built extract. Its folder never changes, so what is drawn from it can be kept."""

    folder: Path
    box: Box
