import json
import re

import pytest

from apps.allocation import Situation, advise
from apps.core.refusals import Refusal
from apps.drills.compare import POLICIES, compare, with_requests
from apps.drills.replay import replay
from apps.drills.scenario import Scenario, Step, read_scenario
from apps.drills.worksheet import Worksheet
from apps.incidents.models import Incident
from apps.regions.models import Hospital
from tests.drills.conftest import EXAMPLE, invented
from tests.processes import environment, run


def destinations(data):
    """As replayed through the actions. The model in `compare` must agree."""
    scenario = Scenario.model_validate(data)
    replayed = tuple(load.destination_id for load in replay(scenario, scenario.plan))
    assert compare(scenario)[-1].destinations == replayed
    return replayed


def red(unit="Medic 9"):
    return {"minute": 30, "load": {"unit": unit, "patients": [{"triage": "red"}]}}


def test_the_command_prints_each_destination_and_stores_nothing(tmp_path):
    done = run("replay", EXAMPLE, "--json", env=environment(HC_DATA_DIR=tmp_path))

    loads = json.loads(done.stdout)["loads"]
    assert [each["destination"] for each in loads] == ["madigan", "madigan", "peter", "clare"]
    assert list(tmp_path.iterdir()) == []


def test_a_later_tally_means_more_beyond_the_loads_already_sent(db, example):
    example["timeline"] += [{"minute": 25, "tally": {"hospital": "madigan", "red": 1}}, red()]

    assert destinations(example)[-1] == "madigan"
    assert not Incident.objects.exists()
    assert not Hospital.objects.exists()


def test_a_tally_in_all_counts_the_loads_already_sent(db, example):
    tally = {"hospital": "madigan", "red": 2, "in_all": True}
    example["timeline"] += [{"minute": 25, "tally": tally}, red()]

    assert destinations(example)[-1] == "peter"


def test_a_load_that_nobody_can_take_is_answered_and_the_replay_goes_on(db, example):
    closings = [{"minute": 14, "closed": {"hospital": each}} for each in ("madigan", "peter")]
    example["timeline"][6:6] = closings

    assert destinations(example)[2:] == (None, "clare")


def test_a_unit_that_comes_back_is_not_warned_about_its_first_load(db, example):
    example["timeline"].append(red("Medic 1"))
    scenario = Scenario.model_validate(example)

    assert "earlier load" not in " ".join(replay(scenario, scenario.plan)[-1].warnings)


def test_a_refused_step_is_named_by_its_number(db, example):
    example["timeline"][3]["load"]["patients"][0]["triage"] = "black"
    scenario = Scenario.model_validate(example)

    for attempt in (replay, compare):
        with pytest.raises(Refusal, match=r"timeline\[4\]: A black tag"):
            attempt(scenario, scenario.plan)


@pytest.mark.parametrize("policy", POLICIES)
def test_the_model_chooses_as_the_advice_does(region, policy):
    scenario = invented(region, 90, walk_ins=20)
    closing = Step(minute=25, closed={"hospital": "madigan"})
    timeline = sorted([*scenario.timeline, closing], key=lambda step: step.minute)
    rule = scenario.plan.destinations.model_copy(update={"policy": policy})
    plan = scenario.plan.model_copy(update={"destinations": rule})
    scenario = scenario.model_copy(update={"timeline": timeline})

    sheet, advised = Worksheet(scenario, plan), []
    for step, load in with_requests(scenario, plan):
        sheet.note(step)
        if load:
            situation = Situation(plan, reds_waiting=sheet.reds_waiting)
            advised.append(advise(list(sheet.rows.values()), load, situation).best.hospital)
            sheet.send(load, sheet.rows[advised[-1]])

    assert {each.policy: list(each.destinations) for each in compare(scenario)}[policy] == advised


def test_every_policy_takes_reds_to_trauma_centers_and_is_scored_in_minutes(example):
    _, nearest, soonest = compare(Scenario.model_validate(example))

    assert (nearest.reds_at_trauma_centers, soonest.reds_at_trauma_centers) == (3, 3)
    # Madigan: 16 min, 10 for Level II, and 5 for being second. St. Peter: 14 by air, and 25.
    assert soonest.red_minutes == (26 + 31 + 39) / 3
    assert soonest.score <= nearest.score


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    saved = tmp_path / "saved.json"
    saved.write_text(EXAMPLE.read_text(), encoding=encoding, newline="\r\n")

    assert read_scenario(saved) == read_scenario(EXAMPLE)


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ('"thurston-county"', '"thurston"', "not a built-in plan"),
        ('"hospital": "peter"', '"hospital": "paul"', "'paul'"),
        ('"minute": 20', '"minute": 2', "timeline[8]"),
        ('"red": 3', '"red": -3', "red"),
        ('"walk_ins"', '"walkins"', "walkins"),
        ('"timeline": [', '"timeline": [,', "line 9"),
    ],
)
def test_a_mistake_in_a_file_is_named(tmp_path, right, wrong, cause):
    (tmp_path / "typed.json").write_text(EXAMPLE.read_text().replace(right, wrong))

    with pytest.raises(Refusal, match=re.escape(cause)):
        read_scenario(tmp_path / "typed.json")
