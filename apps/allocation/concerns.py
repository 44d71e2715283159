"""What is wrong now, and needs a person. The alarms and the boards both come from here."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from apps.allocation.advice import Situation
from apps.allocation.in_care import InCare, of_those_there
from apps.allocation.instead import MUCH_LONGER_MINUTES
from apps.allocation.load import Run
from apps.allocation.loading import NEEDS_AN_AMBULANCE
from apps.allocation.remedies import (
    of_centers,
    of_long_ways,
    of_needless_transfers,
    with_room_elsewhere,
)
from apps.allocation.rules import (
    FAR_PAST,
    ONLY_CHILDREN,
    barred,
    is_long_drive,
    lacks,
    lost_care,
    may_have_a_helipad,
    may_turn_away,
    misses_center,
    misses_decon,
    not_a_center,
)
from apps.allocation.sheet import Between, Row
from apps.allocation.troubles import Concern, Trouble
from apps.core.care import TRAUMA_CENTER_LEVELS, Capability, Mode, Need
from apps.core.counts import COLORS, Counts, Triage

CHOOSE_AGAIN = "Hold the vehicle, and open the load to send it to a trauma center, or to cancel it."


def of_hospital(
    row: Row, runs: Sequence[Run], situation: Situation, here: InCare
) -> Iterator[Concern]:
    """`runs` are the loads on their way to it."""
    over = (Counts() - row.remaining).at_least_zero()
    # The places go to those that have left, which are harder to turn, then to those sent first.
    for run in sorted(runs, key=lambda run: (run.has_departed, -run.id)):
        yield from _of_load(row, run, situation, over=over)
        over = (over - run.load.counts).at_least_zero() if over.total else over
    words, over = situation.plan.words, over + row.backlog
    if far := [color for color in COLORS if over[color] >= FAR_PAST[color]]:
        text = f"{row.spoken} is over its tally by {words.say(over)}."
        yield Concern(
            Trouble.SWAMPED, text, far[0] is not Triage.GREEN, row.id, about=far[0], reds=over.red
        )
    yield from of_those_there(row, situation, here)


def _of_load(row: Row, run: Run, situation: Situation, *, over: Counts) -> Iterator[Concern]:
    load, words = run.load, situation.plan.words
    of_who_is_aboard = partial(
        Concern, hospital=row.id, load=run.id, reds=load.counts.red, origin=run.origin
    )
    if run.staying:
        text = f"{run.unit} has not left for {row.spoken}, and {run.staying} of its patients "
        text += "will not be going: dead, gone home, admitted or in surgery."
        detail = "Take off whoever is not going, or cancel it."
        yield of_who_is_aboard(Trouble.NOT_GOING, text, about=str(run.staying), detail=detail)
    if not load.patients:
        return
    is_urgent = load.most_urgent is not Triage.GREEN

    def concern(
        trouble: Trouble, fact: str, *, rings: bool = True, about: str = "", detail: str = ""
    ) -> Concern:
        start = f"{run.unit} with {words.say(load.counts)} is bound for {row.spoken}, which"
        text, why = f"{start} {fact}.", f"{row.spoken} {fact}."
        return Concern(
            trouble, text, rings, row.id, run.id, about, detail, load.counts.red, why=why
        )

    # The sheet's roads are from the scene, where a transfer does not go.
    way = replace(row.minutes, ground=run.minutes or 0) if run.is_transfer else row.minutes
    cause = barred(row if way is row.minutes else replace(row, minutes=way), load)
    if cause == ONLY_CHILDREN and run.is_override:  # Control may have its word that it will.
        yield concern(Trouble.DOUBTFUL, cause, about=cause)
    elif cause and not (run.is_override and may_have_a_helipad(row, load)):
        yield concern(Trouble.BARRED, cause, about=cause)
    if may_turn_away(row, load):
        yield concern(Trouble.DOUBTFUL, str(row.doubt))
    if misses_decon(row, load):
        fact = lacks(row, Capability.DECON)
        found = concern(Trouble.NO_DECON, f"{fact}. The load is contaminated")
        # One call settles a doubt for every load. After a no, each needs another hospital.
        in_common = f"{row.spoken} {fact}, and contaminated patients are on their way there."
        doubt = replace(found, trouble=Trouble.DECON_UNLISTED, in_common=in_common)
        yield found if row.denies(Capability.DECON) else doubt
    if is_no_center := misses_center(row, load, trauma=situation.trauma):
        again = CHOOSE_AGAIN * (run.is_transfer and not run.has_departed)
        found = concern(Trouble.NO_CENTER, not_a_center(row), detail=again)
        reds = load.trauma_reds(trauma=situation.trauma)
        yield replace(found, of_a_red_child=any(red.is_child for red in reds))
    if load.mode is Mode.BUS and load.counts.red:
        text = (
            f"{run.unit} is a bus, with {load.counts.red} {words.red} aboard. {NEEDS_AN_AMBULANCE}"
        )
        yield of_who_is_aboard(Trouble.RED_ON_A_BUS, text)
    if colors := [color for color in over.colors if load.counts[color]]:
        fact = f"is over tally by {over[colors[0]]} {words.color(colors[0])}"
        yield concern(Trouble.OVER_TALLY, fact, rings=colors[0] is Triage.RED, about=colors[0])
    needed = {Capability(need) for need in load.needs - {Need.TRAUMA}}
    needed |= lost_care(row, load, trauma=situation.trauma)
    if is_no_center and row.trauma_level in TRAUMA_CENTER_LEVELS:  # That is the same news.
        needed -= {Capability.TRAUMA}
    for lacking in sorted(each for each in needed if not row.offers(each)):
        trouble, fact = Trouble.CARE_UNLISTED, "may lack care that it needs"
        if row.denies(lacking):
            trouble, fact = Trouble.NO_CARE, "lacks care that it needs"
        yield concern(trouble, fact, about=lacking, detail=f"{row.spoken} {lacks(row, lacking)}.")
    if is_long_drive(load, run.minutes) and not run.is_transfer:
        yield concern(Trouble.LONG_DRIVE, f"is {run.minutes} min away by road")
    elif run.minutes and run.minutes >= (run.promised_minutes or run.minutes) + MUCH_LONGER_MINUTES:
        fact = f"is now {run.minutes} min away, not {run.promised_minutes}"
        yield concern(Trouble.LONGER, fact, rings=is_urgent)


def of_unplaced(
    rows: Sequence[Row], runs: Sequence[Run], situation: Situation
) -> Iterator[Concern]:
    for run in runs:
        aboard = f"{run.unit} with {situation.plan.words.say(run.load.counts)}"
        is_stuck = all(barred(row, run.load) for row in rows)
        text = f"No hospital can take {aboard}." if is_stuck else f"{aboard} can be placed now."
        text += " Choose a destination for it."
        yield Concern(Trouble.UNPLACED, text, load=run.id, reds=run.load.counts.red)


def of_scene(situation: Situation, *, uncovered: Counts, in_doubt: bool) -> Iterator[Concern]:
    plan = situation.plan
    if uncovered.total:
        text = f"Every hospital within {plan.poll.limit_minutes} min has been polled. "
        text += f"Still uncovered: {plan.words.say(uncovered)}."
        yield Concern(Trouble.UNCOVERED, text, about=uncovered.colors[0])
    if in_doubt:
        text = "Many have reached hospitals by themselves. How many are still at the scene?"
        yield Concern(Trouble.UNCOUNTED, text)


def concerns_in(
    rows: Sequence[Row],
    runs: Sequence[Run],
    situation: Situation,
    *,
    in_care: Mapping[str, InCare],
    uncovered: Counts,
    in_doubt: bool,
    between: Between,
    is_whole: bool = True,
    centers: Sequence[Row] = (),
) -> list[Concern]:
    """Everything that is wrong with these rows and loads, the gravest first."""
    bound_for: dict[str | None, list[Run]] = {None: []} | {row.id: [] for row in rows}
    for run in runs:
        bound_for.setdefault(run.destination, []).append(run)
    found = [
        *of_unplaced(rows, bound_for[None], situation),
        *(of_centers(rows, runs, situation, between) if is_whole else ()),
        *(of_needless_transfers(rows, runs, situation) if is_whole else ()),
        *of_scene(situation, uncovered=uncovered, in_doubt=in_doubt),
    ]
    for row in rows:
        found += of_hospital(row, bound_for[row.id], situation, in_care.get(row.id) or InCare())
        found += of_long_ways(row, bound_for[row.id], centers, situation, between)
    if is_whole:
        found = list(with_room_elsewhere(found, rows, runs, situation, between))
    return sorted(found, key=lambda each: (not each.rings, each.trouble, -each.reds))
