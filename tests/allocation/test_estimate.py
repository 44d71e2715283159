import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.allocation.estimate import Estimate
from apps.core.counts import Counts
from apps.core.refusals import Refusal
from apps.plans.schema import Shares

maybe = st.none() | st.integers(0, 50)


@pytest.mark.parametrize(
    ("said", "split"),
    [
        ({"total": 70}, Counts(14, 21, 35)),
        ({"total": 1}, Counts(1, 0, 0)),
        ({"total": 10, "red": 2}, Counts(2, 3, 5)),
        ({"total": 10, "red": 0, "black": 2}, Counts(0, 3, 5)),
        ({"red": 3, "green": 1}, Counts(3, 0, 1)),
    ],
)
def test_those_not_yet_triaged_are_split_by_the_plans_shares(said, split):
    assert Estimate.of(**said).by_color(Shares()) == split


def test_colors_that_exceed_the_total_are_refused():
    with pytest.raises(Refusal, match="The total is 3, but the colors add up to 4"):
        Estimate.of(total=3, red=4)


@given(st.fixed_dictionaries(dict.fromkeys(["red", "yellow", "green", "black"], maybe)), maybe)
def test_the_split_loses_nobody_and_lowers_no_color(colors, untriaged):
    total = sum(filter(None, [*colors.values(), untriaged]))

    split = Estimate.of(total=total, **colors).by_color(Shares())

    assert split.total == total - (colors["black"] or 0)
    assert all(count >= (colors[color] or 0) for color, count in split.items())
