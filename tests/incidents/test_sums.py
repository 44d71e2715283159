"""Whatever happens, in whatever order, the sheet agrees with a nurse's own count on paper."""

from collections import Counter
from dataclasses import dataclass, field

from django.db import connection, transaction
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from apps.notifications.models import Notification
from apps.regions.models import Hospital
from tests.cast import counts

HOSPITALS = ["madigan", "st-peter", "st-clare"]
COLORS = ["red", "yellow", "green"]
picks = st.integers(0, 20)


@dataclass
class Paper:
    """One hospital's count."""

    capacity: Counter = field(default_factory=lambda: Counter(counts(2, 5, 10)))
    patients: Counter = field(default_factory=Counter)


def test_the_sheets_sums_stay_right(control, clock):
    Hospital.objects.exclude(pk__in=HOSPITALS).update(receives=False)

    class Day(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.start = transaction.savepoint()
            self.incidents, self.loads = [], []
            self.paper = {each: Paper() for each in HOSPITALS}
            self.paper["madigan"].capacity["red"] = 4  # A Level II center's default.

        def teardown(self):
            transaction.savepoint_rollback(self.start)

        def incident(self, pick):
            return self.incidents[pick % len(self.incidents)]

        @initialize()
        def begin(self):
            self.activate()

        @precondition(lambda self: len(self.incidents) < 2)
        @rule()
        def activate(self):
            self.incidents.append(control.activate(total=0))

        @rule(pick=picks, at=st.sampled_from(HOSPITALS), more=st.tuples(*[st.integers(0, 3)] * 3))
        def tally(self, pick, at, more):
            seen = Notification.objects.filter(inbox=f"receiver:{at}").count()
            control.tally(self.incident(pick), *more, hospital=at, seen=seen)
            self.paper[at].capacity = Counter(counts(*more)) + self.paper[at].patients

        @rule(pick=picks, at=st.sampled_from(HOSPITALS), color=st.sampled_from(COLORS))
        def walk_in(self, pick, at, color):
            control.post(f"{self.incident(pick)}walk-ins/", hospital=at, **{color: 1})
            self.paper[at].patients[color] += 1

        @rule(pick=picks, aboard=st.lists(st.sampled_from(COLORS), min_size=1, max_size=3))
        def load(self, pick, aboard):
            load, wanted = control.send(self.incident(pick), *aboard), Counter(aboard)
            room = {at: each.capacity - each.patients for at, each in self.paper.items()}
            urgent = min(aboard, key=COLORS.index)
            with_room = [at for at in room if room[at][urgent] >= wanted[urgent]]
            assert load["destination"] in (with_room or HOSPITALS)
            assert load["over_tally"] == (not wanted <= room[load["destination"]])
            self.paper[load["destination"]].patients += wanted
            self.loads.append(load)

        @precondition(lambda self: self.loads)
        @rule(pick=picks, verb=st.sampled_from(["cancel", "divert"]))
        def take_back(self, pick, verb):
            load = self.loads.pop(pick % len(self.loads))
            after = control.post(f"loads/{load['id']}/{verb}/", reason="Changed plans")
            self.paper[load["destination"]].patients -= Counter(load["counts"])
            if verb == "divert":
                self.paper[after["destination"]].patients += Counter(load["counts"])
                self.loads.append(after)

        @invariant()
        def every_sheet_agrees_with_the_paper(self):
            expected = {
                at: {color: each.capacity[color] - each.patients[color] for color in COLORS}
                for at, each in self.paper.items()
            }
            for incident in self.incidents:
                sheet = control.sheet(incident)
                assert {at: row["remaining"] for at, row in sheet.items()} == expected

    days = 3 if connection.vendor == "sqlite" else 12
    run_state_machine_as_test(Day, settings=settings(max_examples=days, stateful_step_count=20))
