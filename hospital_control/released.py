"""The import paths that a release offered, and where their objects are now."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# Below `hospital_control.` on the left, and `apps.` on the right. A package's row holds for all
# that is in it, unless a longer row says otherwise. A module that was split has several homes.
MOVED: dict[str, tuple[str, ...]] = {
    "accounts": ("accounts",),
    "allocation": ("allocation",),
    "api": ("api",),
    "boards": ("boards",),
    "core": ("core",),
    "demo": ("demo",),
    "drills": ("drills",),
    "incidents": ("incidents",),
    "incidents.actions.patients": ("incidents.actions.patients", "incidents.actions.search"),
    "notifications": ("notifications",),
    "operations": ("operations",),
    "plans": ("plans",),
    "regions": ("regions",),
    "review": ("review",),
    "review.answers": ("review.queries.answers",),
    "review.critique": ("review.queries.critiques", "review.actions.critique"),
    "review.drill_pages": ("drills",),
    "review.due": ("review.queries.due",),
    "review.erasure": ("review.actions.erasure", "review.queries.retention"),
    "review.events": ("review.events", "incidents.events"),
    "review.lengths": ("core.lengths",),
    "review.moments": ("review.queries.moments",),
    "review.past": ("review.history.past",),
    "review.record": ("review.history.record",),
    "review.timeline": ("review.history.timeline",),
    "review.trips": ("review.history.trips",),
    "review.typed_times": ("review.queries.typed_times",),
    "review.verifying": ("review.history.verifying",),
    "review.views_record": ("incidents.actions.viewing",),
    "setup": ("setup",),
    "web": ("web",),
}
PREFIX = "hospital_control."


def homes_of(name: str) -> list[str]:
    """The modules that hold what a released one held. None, if there was no such module."""
    path = name.removeprefix(PREFIX)
    rows = [row for row in MOVED if name.startswith(PREFIX) and f"{path}.".startswith(f"{row}.")]
    if not rows:
        return []
    row = max(rows, key=len)
    return [f"apps.{home}{path.removeprefix(row)}" for home in MOVED[row]]


class _Former(ModuleType):
    """A released package, or a module that was split: it reads and writes through to its homes."""

    def __getattr__(self, name: str) -> Any:
        inner = f"{self.__name__}.{name}"
        if inner.removeprefix(PREFIX) in MOVED:
            return import_module(inner)
        homes = self._homes()
        if name == "__all__" and not hasattr(homes[0], name):
            return [each for each in dir(self) if not each.startswith("_")]
        return getattr(next((each for each in homes if hasattr(each, name)), homes[0]), name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("__"):
            super().__setattr__(name, value)
        # Importing sets a module on its package, where it could hide a function of the same name.
        elif not isinstance(value, ModuleType):
            homes = self._homes()
            setattr(next((each for each in homes if hasattr(each, name)), homes[0]), name, value)

    def __delattr__(self, name: str) -> None:
        delattr(next(each for each in self._homes() if hasattr(each, name)), name)

    def __dir__(self) -> list[str]:
        return sorted({name for home in self._homes() for name in dir(home)})

    def _homes(self) -> list[ModuleType]:
        return [import_module(home) for home in homes_of(self.__name__)]


class _Finder(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        homes = homes_of(name)
        if not homes or (found := find_spec(homes[0])) is None:
            return None
        spec = ModuleSpec(name, self)
        spec.submodule_search_locations = found.submodule_search_locations
        return spec

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Former(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        first, *others = map(import_module, homes_of(module.__name__))
        if not others and not hasattr(first, "__path__"):
            sys.modules[module.__name__] = first


def install() -> None:
    # First, or Python would load a second copy of each module from its package's folder.
    sys.meta_path.insert(0, _Finder())
