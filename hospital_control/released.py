"""The import paths that a release offered, and where their objects are now."""

import re
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

# Below `hospital_control.` on the left, and `apps.` on the right. A package's row holds for all
# that is in it, unless a longer row says otherwise. A module that was split has several homes.
MOVED: dict[str, tuple[str, ...]] = {
    "accounts": ("accounts",),
    "allocation": ("allocation",),
    "allocation.loading": ("allocation.loading", "allocation.splitting"),
    "api": ("api",),
    "boards": ("boards",),
    "core": ("core",),
    "demo": ("demo",),
    "drills": ("drills",),
    "incidents": ("incidents",),
    "incidents.actions.patients": ("incidents.actions.patients", "incidents.actions.search"),
    "incidents.models.sheet": ("incidents.models.sheet", "incidents.models.state"),
    "notifications": ("notifications",),
    "notifications.paging": ("notifications.paging", "notifications.sending"),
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
    "review.management.arguments": ("drills.management.arguments",),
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
    """The modules that hold what a released one held. Empty, if no row covers it."""
    path = name.removeprefix(PREFIX)
    rows = [row for row in MOVED if name.startswith(PREFIX) and f"{path}.".startswith(f"{row}.")]
    if not rows:
        return []
    row = max(rows, key=len)
    return [f"apps.{home}{path.removeprefix(row)}" for home in MOVED[row]]


def _was_rearranged(name: str) -> bool:
    """Whether no one module of today can stand for it."""
    has_rows_inside = any(f"{PREFIX}{row}".startswith(f"{name}.") for row in MOVED)
    return has_rows_inside or len(homes_of(name)) > 1


def _is_config_by_old_name(name: str) -> bool:
    app = re.fullmatch(r"apps\.(\w+)\.apps", name)
    return app is not None and PREFIX + app[1] in sys.modules


class _Rearranged(ModuleType):
    """A module that was split, or a package whose parts moved: it reads and writes through."""

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        """`mock.patch` and `import *` look here."""
        homes = reversed(self._homes())
        return {name: value for home in homes for name, value in vars(home).items()}

    def __getattr__(self, name: str) -> Any:
        inner = f"{self.__name__}.{name}"
        if inner.removeprefix(PREFIX) in MOVED:
            return import_module(inner)
        return getattr(self._holders(name)[0], name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("__"):
            super().__setattr__(name, value)
        # Importing sets a module on its package, where it could hide something of the same name.
        elif value is not sys.modules.get(f"{self.__name__}.{name}", self):
            for home in self._holders(name):
                setattr(home, name, value)

    def __delattr__(self, name: str) -> None:
        for home in self._holders(name):
            delattr(home, name)

    def _homes(self) -> list[ModuleType]:
        return [import_module(home) for home in homes_of(self.__name__)]

    def _holders(self, name: str) -> list[ModuleType]:
        """The homes that share this name, as the parts of the one module did."""
        having = [home for home in self._homes() if hasattr(home, name)]
        sharing = [home for home in having if getattr(home, name) is getattr(having[0], name)]
        return sharing or self._homes()[:1]


class _Finder(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if _is_config_by_old_name(name):
            return PathFinder.find_spec(name, path) or ModuleSpec(name, _ConfigLoader())
        if not (homes := homes_of(name)) or (found := find_spec(homes[0])) is None:
            return None
        spec = ModuleSpec(name, self, origin=found.origin)
        spec.submodule_search_locations = found.submodule_search_locations
        return spec

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return _Rearranged(spec.name) if _was_rearranged(spec.name) else None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        home, *_ = map(import_module, homes_of(name))
        if not isinstance(module, _Rearranged):
            sys.modules[name] = home
            # Importing `actions.activate` by its old path would hide the function of that name.
            for child, value in list(vars(home).items()):
                hidden = sys.modules.get(f"{home.__name__}.{child}")
                if hidden is not None and hidden is not value:
                    sys.modules.setdefault(f"{name}.{child}", hidden)

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        source = f"import runpy; runpy.run_module({homes_of(name)[0]!r}, run_name='__main__')"
        return compile(source, name, "exec")


class _ConfigLoader(Loader):
    """Where INSTALLED_APPS has an app's old name, this tells Django the new one."""

    def exec_module(self, module: ModuleType) -> None:
        from django.apps import AppConfig

        app = module.__name__.removesuffix(".apps")
        vars(module)["Config"] = type("Config", (AppConfig,), {"name": app})


def install() -> None:
    # First, or Python would load a second copy of each module from its package's folder.
    sys.meta_path.insert(0, _Finder())
