"""The ranking, with no database."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.allocation import Casualty, Minutes, Request, Row, Situation, Source, advise, polling
from apps.allocation.loading import loading_advice
from apps.allocation.score import cost
from apps.core.care import Capability, Mode, Need
from apps.core.counts import COLORS, Counts, Triage
from apps.plans import Plan, built_in, built_in_names

PLAN = Plan()
ROOM = Counts(2, 5, 10)
RED, GREEN = Casualty(Triage.RED), Casualty(Triage.GREEN)


def row(name, minutes, level=None, tally=ROOM, **more):
    facts = {"source": Source.REPORTED, "heard": True, "trauma_level": level, "tally": tally}
    return Row(id=name, name=name, minutes=Minutes(minutes, minutes), **facts | more)


def best(sheet, *patients, trauma=True):
    return advise(sheet, Request(Mode.ALS, patients), Situation(PLAN, trauma=trauma)).best


def test_a_red_passes_a_community_hospital_for_a_trauma_center_but_a_green_does_not():
    sheet = [row("community", 5), row("center", 25, level=1)]

    assert best(sheet, RED).hospital == "center"
    assert best(sheet, GREEN).hospital == "community"
    assert best(sheet, RED, trauma=False).hospital == "community"
    assert (
        best(sheet, Casualty(Triage.RED, frozenset([Need.TRAUMA])), trauma=False).name == "center"
    )


def test_the_cost_is_travel_plus_mismatch_plus_waiting_by_weight():
    hospital = row("a", 12, level=2, sent=Counts(red=1))
    load = Request(Mode.ALS, (RED, RED, GREEN))

    second_red, third_red = 12 + 10 + 5, 12 + 10 + 10 + 60
    assert cost(hospital, load, minutes=12, trauma=True, score=PLAN.score) == pytest.approx(
        second_red + third_red + 0.03 * 12
    )


def test_a_load_goes_to_room_within_reach_but_not_hours_away():
    full = row("full", 1, level=1, tally=Counts())

    assert best([full, row("room", 45)], RED).hospital == "room"
    assert best([full, row("room", 46)], RED).hospital == "full"


def test_a_red_passes_no_full_center_for_a_far_hospital_that_is_full_too():
    center = row("center", 40, level=2, tally=Counts(), sent=Counts(red=4))
    far = row("far", 53, tally=Counts(red=1), sent=Counts(red=2))

    silent = row("silent", 52, source=Source.STANDARD, heard=False)

    assert best([center, far, silent], RED).hospital == "center"
    assert best([center, replace(far, sent=Counts()), silent], RED).hospital == "far"


def test_far_places_do_not_hide_from_a_bus_the_near_hospitals_that_were_never_asked():
    bus, sheet = (
        Request(Mode.BUS, (GREEN,) * 30),
        [row("own", 8), row("far", 51, tally=Counts(green=50))],
    )
    unasked = [row(name, 31, listed=False) for name in ("one", "two", "three")]

    assert polling.to_place(bus, sheet, lambda: unasked, PLAN) == unasked[:2]


def test_a_default_does_not_keep_a_red_from_a_center_for_a_hospital_with_no_ct():
    silent = row("center", 43, level=2, source=Source.STANDARD, heard=False, sent=Counts(red=2))
    whole = row("local", 36)
    impaired = replace(whole, lost=frozenset([Capability.CT]))

    assert best([silent, impaired], RED).hospital == "center"
    assert best([replace(silent, source=Source.REPORTED), impaired], RED).hospital == "local"
    assert best([replace(silent, sent=Counts(red=4)), impaired], RED).hospital == "local"
    assert best([silent, whole], RED).warnings[0] == (
        "local is not a trauma center. The nearest, center (Level II), 43 min away, has no room "
        "for 1 red by its default (it has given no tally), and no other in reach can take this "
        "load."
    )


def test_the_sender_hears_that_the_plan_keeps_a_child_from_the_receiver():
    child = Casualty(Triage.RED, frozenset([Need.PEDIATRIC]))

    def is_warned(patient, plan):
        return any("NOT told" in it for it in loading_advice(Request(Mode.ALS, (patient,)), plan))

    assert is_warned(child, built_in("standard-tally"))
    assert not is_warned(RED, built_in("standard-tally"))
    assert not is_warned(child, built_in("king-county"))


def by_policy(policy, sheet, *patients):
    plan = PLAN.model_copy(
        update={"destinations": PLAN.destinations.model_copy(update={"policy": policy})}
    )
    return advise(sheet, Request(Mode.ALS, patients), Situation(plan)).best


@pytest.mark.parametrize("policy", ["rotation", "nearest"])
@pytest.mark.parametrize("color", COLORS)
def test_no_policy_swamps_a_hospital_to_save_a_minute(policy, color):
    sheet = [row("full", 45, level=4, sent=ROOM), row("room", 46, level=4)]

    assert by_policy(policy, sheet, Casualty(color)).hospital == "room"


def test_a_turn_is_worth_a_quarter_of_an_hour_to_a_red():
    near = row("near", 4, level=1, tally=Counts(9), last_turn=7)

    assert by_policy("rotation", [near, row("next", 19, level=1)], RED).hospital == "next"
    chosen = by_policy("rotation", [near, row("next", 20, level=1)], RED)
    assert (chosen.hospital, chosen.reasons[-1]) == ("near", "soonest right care")


def test_a_red_does_not_pass_a_trauma_center_for_a_greens_sake():
    chosen = best([row("center", 10, level=1, tally=Counts(red=2)), row("other", 10)], RED, GREEN)

    assert (chosen.hospital, chosen.over_tally) == ("center", True)
    assert chosen.warnings == ("Over tally at center by 1 green.",)


def test_equal_hospitals_take_turns():
    a, b = row("a", 10), row("b", 10)

    assert best([replace(a, last_turn=2), replace(b, last_turn=1)], RED).hospital == "b"
    assert best([replace(a, last_turn=2), replace(b, last_turn=3)], RED).hospital == "a"


def test_a_hospital_that_has_answered_is_preferred_to_a_silent_one():
    silent = row("silent", 10, source=Source.PENDING, heard=False)

    assert best([silent, row("answered", 15)], RED).hospital == "answered"


def counts_up_to(most):
    return st.builds(Counts, *[st.integers(0, most)] * 3)


rows = st.builds(
    Row,
    id=st.sampled_from("abcdef"),
    name=st.just("General"),
    minutes=st.builds(Minutes, st.none() | st.integers(1, 90), st.integers(1, 60)),
    trauma_level=st.none() | st.integers(1, 5),
    children_only=st.sampled_from([False] * 4 + [True]),
    closed=st.sampled_from([False] * 4 + [True]),
    capabilities=st.frozensets(st.sampled_from(Capability)),
    lost=st.frozensets(st.sampled_from(Capability), max_size=1),
    source=st.sampled_from(Source),
    tally=counts_up_to(3),
    known=st.just(Counts()),
    sent=counts_up_to(2),
    walk_ins=st.just(Counts()),
    elsewhere=st.just(Counts()),
)
casualties = st.builds(
    Casualty, st.sampled_from(COLORS), st.frozensets(st.sampled_from(Need)), st.booleans()
)
loads = st.builds(
    Request,
    st.sampled_from(Mode),
    st.lists(casualties, min_size=1, max_size=3).map(tuple),
    st.none() | st.sampled_from("abc"),
)
situations = st.builds(
    Situation,
    st.sampled_from(built_in_names()).map(built_in),
    st.booleans(),
    st.booleans(),
    st.just("a"),
)


@settings(max_examples=150)
@given(st.lists(rows, max_size=6, unique_by=lambda each: each.id), loads, situations)
def test_no_plan_and_no_request_breaks_a_rule(sheet, load, situation):
    def has(hospital, capability):
        return capability in hospital.capabilities - hospital.lost

    def in_reach(hospitals):
        return any(each.minutes.by(load.mode) <= 45 for each in hospitals)

    advice = advise(sheet, load, situation)

    lawful = [
        each
        for each in sheet
        if not each.closed
        and (has(each, "helipad") if load.mode == "air" else each.minutes.ground)
        and (not each.children_only or all("pediatric" in p.needs for p in load.patients))
    ]
    assert sorted(each.hospital for each in advice.options) == sorted(each.id for each in sheet)
    assert bool(advice.best) == bool(lawful)
    if not lawful:
        return
    [chosen] = [each for each in lawful if each.id == advice.best.hospital]
    with_decon = [each for each in lawful if has(each, "decon")]
    if load.contaminated and in_reach(with_decon):
        lawful = with_decon
    color = load.most_urgent
    with_room = [each for each in lawful if each.remaining[color] >= load.counts[color]]
    may_outrank = not situation.has_control and chosen.source is not Source.REPORTED
    assert chosen in (with_room if in_reach(with_room) and not may_outrank else lawful)
    fits = all(count <= chosen.remaining[each] for each, count in load.counts.items() if count)
    assert advice.best.over_tally != fits
    assert advice.best.reasons
    if load.requested in {each.id for each in sheet} - {chosen.id}:
        assert advice.warnings[-1].startswith("You asked for General, but")
