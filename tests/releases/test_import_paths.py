"""The table of released import paths, used in each way that a program can use a module."""

import pkgutil
import subprocess
import sys
from importlib import import_module, resources
from unittest import mock

import pytest

from hospital_control.released import MOVED, homes_of
from tests.processes import PROJECT, environment


def python(source, **env):
    line = [sys.executable, "-c", source]
    return subprocess.check_output(line, env=environment(**env), cwd=PROJECT, text=True).split()


@pytest.mark.parametrize("row", MOVED)
def test_a_row_gives_the_objects_of_its_homes(row):
    released, expected = import_module(f"hospital_control.{row}"), {}
    for home in reversed(homes_of(f"hospital_control.{row}")):
        expected |= vars(import_module(home))

    assert "__name__" in expected
    assert [
        name
        for name, thing in expected.items()
        if callable(thing) and getattr(released, name) is not thing
    ] == []


def test_a_path_that_never_was_is_not_found():
    for path in ("hospital_control.nothing", "hospital_control.incidents.nothing"):
        with pytest.raises(ModuleNotFoundError, match=path):
            import_module(path)


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [
        ("core.clock", "core.clock", "now"),
        ("review.erasure", "review.actions.erasure", "erase"),
    ],
)
def test_patching_by_the_old_path_reaches_the_new(old, new, name):
    home = import_module(f"apps.{new}")
    original = getattr(home, name)

    with mock.patch(f"hospital_control.{old}.{name}") as patched:
        assert getattr(home, name) is patched

    assert getattr(home, name) is original


def test_importing_a_module_does_not_hide_the_function_of_its_name():
    import hospital_control.incidents.actions.activate  # noqa: F401
    from hospital_control.incidents.actions import activate

    from apps.incidents import actions

    assert callable(activate)
    assert activate is actions.activate


def test_a_package_lists_its_modules_and_files():
    core = import_module("hospital_control.core")

    assert "counts" in {each.name for each in pkgutil.iter_modules(core.__path__)}
    assert (resources.files("hospital_control.plans") / "built_in/king-county.toml").is_file()


def test_the_rules_import_by_their_old_path_without_django():
    source = (
        "import sys; from hospital_control.allocation import *; "
        "print(advise.__module__.split('.')[0], 'django' in sys.modules)"
    )

    assert python(source) == ["apps", "False"]


def test_settings_that_name_the_apps_as_the_release_did_still_load(tmp_path):
    (tmp_path / "agency.py").write_text(
        "from hospital_control.settings.scratch import *\n"
        "from hospital_control.released import MOVED\n"
        "OLD = {f'apps.{each}': f'hospital_control.{each}' for each in MOVED}\n"
        "INSTALLED_APPS = [OLD.get(each, each) for each in INSTALLED_APPS]"
    )
    source = (
        "import django; django.setup(); from hospital_control.regions.models import Hospital; "
        "print(Hospital._meta.label, Hospital._meta.app_config.name)"
    )

    assert python(source, DJANGO_SETTINGS_MODULE="agency", PYTHONPATH=tmp_path) == [
        "regions.Hospital",
        "apps.regions",
    ]
