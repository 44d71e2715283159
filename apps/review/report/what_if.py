"""The incident's loads under each policy, beside where they really went."""

from dataclasses import dataclass

from apps.drills.compare import Outcome, as_it_happened, compare
from apps.drills.scenario import Scenario


@dataclass(frozen=True)
class Alternative:
    outcome: Outcome
    moved: int  # Loads that it sends to another hospital than they went to.
    percent_of_longest: int


def alternatives(scenario: Scenario) -> list[Alternative]:
    """What happened comes first. With no load sent there is nothing to compare."""
    actual = as_it_happened(scenario)
    if actual is None:
        return []
    outcomes = [actual, *compare(scenario)]
    longest = max(each.red_minutes or 0 for each in outcomes) or 1
    return [
        Alternative(
            outcome=each,
            moved=sum(a != b for a, b in zip(each.destinations, actual.destinations, strict=True)),
            percent_of_longest=round(100 * (each.red_minutes or 0) / longest),
        )
        for each in outcomes
    ]
