"""An agency writes its own plan, and each mistake is named."""

import re
import tomllib
from pathlib import Path

import pytest

from apps.core.refusals import Refusal
from apps.plans import Plan, built_in, built_in_names, parse_plan, plan_text
from apps.plans.schema import Level, Section
from tests.cast import Caller, counts, make_region

MANUAL = Path(__file__).parents[2] / "docs" / "plans.md"
OURS = 'extends = "king-county"\ntitle = "Doña Ana"\n[timers]\naccept_seconds = 30\n'


def test_a_file_changes_only_the_keys_that_it_names():
    plan = parse_plan('extends = "thurston-county"\n[timers]\npoll_seconds = 120')

    assert (plan.timers.poll_seconds, plan.timers.progress_minutes) == (120, 10)
    assert plan.model_copy(update={"timers": built_in("thurston-county").timers}) == built_in(
        "thurston-county"
    )


@pytest.mark.parametrize("name", built_in_names())
def test_a_plan_is_the_same_after_it_is_stored_with_an_incident(name):
    assert Plan.model_validate_json(built_in(name).model_dump_json()) == built_in(name)


@pytest.mark.parametrize(
    ("plan", "levels"),
    [
        ("standard-tally", {4: None, 5: 1, 10: 1, 11: 2, 20: 2, 21: 3}),
        ("thurston-county", {0: None, 1: 1, 6: 1, 7: 2, 12: 2, 13: 3}),
        ("king-county", {500: None}),
        ("north-coast", {500: None}),
        ("orange-county", {500: None}),
    ],
)
def test_levels_begin_where_the_documents_say(plan, levels):
    assert {patients: built_in(plan).level_for(patients) for patients in levels} == levels


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[timers]\npoll_secs = 1", r"timers\.poll_secs: .*Allowed: accept_seconds, poll_seconds"),
        ("[timer]\npoll_seconds = 1", "timer: there is no such key. Allowed: .*timers"),
        ("[timers]\npoll_seconds = 0", r"timers\.poll_seconds: .*equal to 1, not 0"),
        ('[timers]\npoll_seconds = "3 min"', r"timers\.poll_seconds: .*integer, not '3 min'"),
        ("[timers]\npoll_seconds = true", r"timers\.poll_seconds: .*integer"),
        ("timers = 60", "timers: should be a table with the keys accept_seconds"),
        ('[destinations]\npolicy = "random"', "policy: .*'soonest-care', 'rotation' or 'nearest'"),
        ("[[levels]]\nclosest = 2", r"levels\[1\]\.from_patients: this key is required"),
        ("levels = [{from_patients = 9}, {from_patients = 9}]", "levels: each from_patients"),
        ("[shares]\nred = 50", "shares: .*add up to 100"),
        ("[score]\ncrowding = nan", r"score\.crowding"),
        ('[words]\nred = "green"', "words: 'green' cannot mean both"),
        ('notify = "Coroner"', "notify: should be a list"),
        ('extends = "pierce"', "extends: 'pierce' .*Allowed: king-county, north-coast"),
        pytest.param("a = " + "9" * 5_000, "not valid TOML: .*digits", id="endless number"),
        ("extends = king-county", "not valid TOML: .*line 1"),
        ("title = \u201cOurs\u201d", "line 1.*curly quotes"),
        ('title =\xa0"Ours"', "line 1.*no-break spaces"),
        ("# Nothing yet", "The plan is empty"),
    ],
)
def test_a_mistake_is_named_by_its_key_with_what_is_allowed(text, said):
    with pytest.raises(Refusal, match=said):
        parse_plan(text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_reads_the_same_however_windows_saved_it(tmp_path, encoding):
    (tmp_path / "ours.toml").write_text(OURS, encoding=encoding, newline="\r\n")

    assert parse_plan(plan_text(str(tmp_path / "ours.toml"))) == parse_plan(OURS)


def test_a_file_in_an_old_code_page_is_refused_by_its_line(tmp_path):
    (tmp_path / "ours.toml").write_text(OURS, encoding="cp1252")

    with pytest.raises(Refusal, match=r"ours\.toml, line 2: this is not UTF-8"):
        plan_text(str(tmp_path / "ours.toml"))


def test_a_name_that_is_no_plan_and_no_file_lists_the_plans():
    with pytest.raises(Refusal, match=r"king-county, north-coast, .* or thurston-county"):
        plan_text("pierce-county")


def test_the_manuals_own_plan_runs_an_incident(hospitals, clock, tmp_path):
    (tmp_path / "ours.toml").write_text(
        re.findall(r"```toml\n(.*?)```", MANUAL.read_text(), re.S)[1]
    )
    control = Caller(make_region(plan=str(tmp_path / "ours.toml")), "control", "st-peter")

    crash = control.activate(total=4)
    load = control.send(crash, "P1")

    assert (load["destination"], load["reasons"][-1]) == ("madigan", "nearest")
    assert control.sheet(crash)["madigan"]["remaining"] == counts(0, 3, 8)
    assert control.get(f"{crash}plan/")["response"] == ["3 ambulances"]


def test_the_manual_gives_every_key_with_its_default():
    rows = re.findall(r"^\| `([\w.]+)` \| (?:`(.*?)`)?", MANUAL.read_text(), re.M)
    stated = {key: value and tomllib.loads(f"v = {value}")["v"] for key, value in rows}
    defaults = {"extends": ""} | {f"levels.{key}": "" for key in Level.model_fields}

    def keys(section, prefix=""):
        for name, value in section:
            is_table = isinstance(value, Section)
            yield from keys(value, f"{prefix}{name}.") if is_table else [(prefix + name, value)]

    defaults |= dict(keys(Plan()))
    del defaults["levels"]

    def plain(value):
        return "" if value in (None, (), {}) else list(value) if isinstance(value, tuple) else value

    assert stated == {key: plain(value) for key, value in defaults.items()}
