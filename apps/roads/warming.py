"""Reading the atlas and the towns when a server starts, so that no activation waits for them."""

from apps.core.geography import Position
from apps.regions import towns


def warm_up() -> None:
    from apps.roads import water
    from apps.roads.maps import names  # noqa: F401

    water.crossings(Position(0, 0), [Position(0, 0.1), Position(0, 1)])
    towns.load()
