"""A plan is typed by a person, and means what it says."""

import pytest

from apps.core.refusals import Refusal
from apps.plans import built_in, parse_plan, plan_text


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ('[destinations]\npolicy = "Nearest"', '[destinations]\npolicy = "nearest"'),
        ('[Destinations]\nPolicy = " Soonest care"', '[destinations]\npolicy = "soonest-care"'),
        ('[tally]\nred = "1"\nyellow = 7.0', "[tally]\nred = 1\nyellow = 7"),
        ('[tally]\nuse-inventory = "No"', "[tally]\nuse_inventory = false"),
        ("[poll]\nwhole_region = 1", "[poll]\nwhole_region = true"),
        ('[travel]\n"Road factor" = "1.45"', "[travel]\nroad_factor = 1.45"),
        ('[loading]\nmost_red_on_bls = "0"', "[loading]\nmost_red_on_bls = 0"),
        ('[[Levels]]\nfrom_patients = "5"', "[[levels]]\nfrom_patients = 5"),
        ('[review]\nforms = ["Transport"]', '[review]\nforms = ["transport"]'),
        ('[words.also_colors]\nGray = "BLACK"', '[words.also_colors]\nGray = "black"'),
        (
            'Extends = "Thurston County"\n[Timers]\npoll_seconds = "120"',
            'extends = "thurston-county"\n[timers]\npoll_seconds = 120',
        ),
    ],
)
def test_case_spacing_and_quotes_do_not_matter(typed, meant):
    assert parse_plan(typed) == parse_plan(meant)


def test_a_plans_own_words_stay_as_typed():
    plan = parse_plan('title = "007"\n[words]\nred = "1"\nscene = "YES"')

    assert (plan.title, plan.words.red, plan.words.scene) == ("007", "1", "YES")


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ('[tally]\nred = "1.5"', r"tally\.red: .*integer"),
        ('[tally]\nred = "1.000"', r"tally\.red: .*not '1\.000'"),
        ('[tally]\nred = "1,000"', r"tally\.red: .*not '1,000'"),
        ('[tally]\nred = "-1"', r"tally\.red: .*equal to 0"),
        ('[tally]\nuse_inventory = "maybe"', r"use_inventory: .*boolean"),
        ("[tally]\nRed = 1\nred = 2", r"tally\.Red: there is no such key"),
    ],
)
def test_what_could_mean_two_things_is_refused(typed, said):
    with pytest.raises(Refusal, match=said):
        parse_plan(typed)


def test_a_built_in_plan_can_be_named_as_it_is_said():
    assert parse_plan(plan_text("King County")) == built_in("king-county")
