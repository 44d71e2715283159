"""Programs and files that were written for a release work with today's code."""

import inspect
import pickle
from functools import reduce
from importlib import import_module

import pytest

from apps.core.counts import Counts
from apps.drills.scenario import parse_scenario
from apps.plans import parse_plan
from tests.releases import kept, offers
from tests.sockets import listen


def test_every_route_is_still_there(release):
    assert kept.offered(release)["routes"].keys() - offers.routes() == set()


def test_the_api_takes_and_gives_every_field_and_demands_no_more(release):
    today, broken = offers.operations(), []
    for operation, facts in kept.offered(release)["operations"].items():
        broken += [
            f"{operation} {each}"
            for each in offers.broken_promises(facts, today.get(operation, []))
        ]

    assert not broken, "\n".join(broken)


@pytest.mark.slow
def test_the_socket_sends_every_frame_with_every_key(release, server, control):
    incident = control.activate()
    with listen(server, control.headers) as listener:
        today = offers.frames(
            listener,
            lambda: server.http.post(
                f"/api/v1/{incident}details/", json={"channel": "7"}, headers=control.headers
            ),
        )

    for kind, keys in kept.offered(release)["frames"].items():
        assert set(keys) <= set(today[kind])


def test_every_command_takes_its_flags_and_needs_no_new_one(release):
    today = offers.commands()
    for name, arguments in kept.offered(release)["commands"].items():
        assert offers.broken_flags(arguments, today[name]) == [], name


def test_every_setting_is_still_read(release):
    assert kept.offered(release)["settings"].keys() - offers.settings() == set()


def test_a_task_that_was_queued_before_the_upgrade_can_run(release):
    today = offers.tasks()
    for name, parameters in kept.offered(release)["tasks"].items():
        assert offers.broken_calls(parameters, today.get(name)) == [], name


def test_every_python_name_imports_and_takes_its_arguments(release):
    broken = []
    for name, parameters in kept.offered(release)["names"].items():
        module, _, inner = name.partition(":")
        try:
            thing = reduce(getattr, inner.split("."), import_module(module))
        except (ImportError, AttributeError):
            broken.append(f"{name} is gone")
        else:
            changes = offers.broken_calls(parameters, offers.parameters(thing))
            broken += [f"{name}: {each}" for each in changes]

    assert not broken, "\n".join(broken)


def test_each_released_path_gives_the_object_of_the_new_one():
    names = [each.split(":") for each in kept.offered(kept.FIRST)["names"]]
    things = [getattr(import_module(path), name) for path, name in names if "." not in name]
    ours = [each for each in things if inspect.isclass(each) or inspect.isfunction(each)]
    homes = {each.__module__ for each in ours}

    assert len(ours) > 300
    # A module that was loaded again under its old path would have given its objects that path.
    assert {each for each in homes if import_module(each).__name__ != each} == set()
    assert {each for each in homes if each.startswith("hospital_control.")} == {
        each for each in homes if "/hospital_control/" in import_module(each).__file__
    }


def test_plans_scenarios_and_pickles_mean_what_they_meant(release):
    files = kept.document(release, "files")

    for name, plan in files["plans"].items():
        today = parse_plan(plan["text"]).model_dump(mode="json")
        assert list(kept.differences(plan["means"], today, name)) == []
    for name, text in files["scenarios"].items():
        assert parse_scenario(text.encode(), name=name).hospitals
    assert pickle.loads(bytes.fromhex(files["pickle"])) == [Counts(1, 2, 3), parse_plan]


@pytest.mark.parametrize(
    ("check", "before", "now", "is_broken"),
    [
        (offers.broken_calls, ["a", ":b=1"], ["a", "c=2", ":b=1"], False),
        (offers.broken_calls, ["a", "b=1"], ["a", "*args", "**kwargs"], False),
        (offers.broken_calls, ["a", "b=1"], ["a", "**kwargs"], True),
        (offers.broken_calls, ["a", "b"], ["b", "a"], True),
        (offers.broken_calls, ["a"], [":a"], True),
        (offers.broken_calls, [":a=1"], [":a=2"], True),
        (offers.broken_calls, [":a=1"], [":a"], True),
        (offers.broken_calls, ["a"], ["a", ":b"], True),
        (offers.broken_flags, ["file=", "--role="], ["file=", "[--role]=", "[--new]"], False),
        (offers.broken_flags, ["[--state]="], ["--state="], True),
        (offers.broken_flags, ["[--state]="], ["[--state]"], True),
        (offers.broken_flags, ["file="], ["file=", "--role="], True),
        (offers.broken_promises, ["takes .a: required"], [], False),
        (offers.broken_promises, ["takes .a: string"], ["takes .a: integer"], True),
        (
            offers.broken_promises,
            ["takes : object"],
            ["takes : object", "takes .b: required"],
            True,
        ),
        (
            offers.broken_promises,
            ["gives .a: null", "gives .a: string"],
            ["gives .a: string"],
            False,
        ),
        (
            offers.broken_promises,
            ["gives .a: string"],
            ["gives .a: null", "gives .a: string"],
            True,
        ),
    ],
)
def test_the_checks_tell_a_break_from_an_addition(check, before, now, is_broken):
    assert bool(check(before, now)) is is_broken
