import pytest

from apps.core.counts import Counts
from apps.core.geography import Position
from apps.core.refusals import Refusal
from apps.drills.compare import compare
from apps.drills.inventing import MOST_PATIENTS, hospitals_around
from apps.drills.scenario import Scenario
from apps.regions.models import Hospital
from tests.drills.conftest import invented


def test_a_seed_gives_one_scenario_and_another_seed_gives_another(region):
    assert invented(region, seed=7) == invented(region, seed=7)
    assert invented(region, seed=7).timeline != invented(region, seed=8).timeline


@pytest.mark.parametrize("kind", ["trauma", "medical", "exposure"])
@pytest.mark.parametrize(
    ("size", "walk_ins"), [(1, None), (2, 2), (37, 0), (600, 420), (MOST_PATIENTS, None)]
)
def test_everyone_in_the_estimate_is_carried_or_walks_in_once(region, size, walk_ins, kind):
    scenario = invented(region, size, kind, seed=size, walk_ins=walk_ins)

    carried = [person for load in scenario.loads for person in load.patients]
    walked = sum((s.walk_ins.counts for s in scenario.timeline if s.walk_ins), Counts())
    (estimate,) = [step.estimate for step in scenario.timeline if step.estimate]
    everyone = Counts.of(person.triage for person in carried) + walked
    assert everyone == Counts(estimate.red, estimate.yellow, estimate.green)
    assert everyone.total == scenario.patients == size
    assert walk_ins in {None, walked.total}
    assert len({person.tag for person in carried}) == len(carried)
    assert scenario.incident.contaminated == (kind == "exposure")
    assert Scenario.model_validate_json(scenario.as_json()) == scenario


def test_a_crowd_of_walk_ins_swamps_the_nearest_door_with_reds_too(region):
    steps = invented(region, 600, walk_ins=420).timeline
    waves = [step.walk_ins for step in steps if step.walk_ins]
    came = sum((each.counts for each in waves if each.hospital == "madigan"), Counts())
    (offered,) = [step.tally for step in steps if step.tally and step.hospital == "madigan"]

    assert len({each.hospital for each in waves}) == 4
    assert came.total > 420 * 0.4
    assert came.red > 2 * offered.red


def test_a_region_without_a_helipad_is_sent_no_helicopter(region):
    assert "air" in {load.mode for load in invented(region, 60).loads}
    Hospital.objects.update(helipad=False)

    assert [each.unplaced for each in compare(invented(region, 60))] == [0, 0, 0]


def test_a_drill_has_the_regions_hospitals_and_neighbors_and_none_across_the_state(region):
    ids = {site.id for site in invented(region).hospitals}

    assert {"st-peter", "capital", "madigan", "harborview"} <= ids
    assert "sacred-heart" not in ids


def test_a_place_far_from_any_hospital_is_refused(region):
    with pytest.raises(Refusal, match="No hospital on the list is near"):
        hospitals_around(region, Position(25.8, -80.2))
