"""Where a load should go: the rules first, then the scene's request, then the plan's policy."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum
from functools import partial

from apps.allocation import detours, policies, rules, wording
from apps.allocation.centers import Centers
from apps.allocation.load import Request
from apps.allocation.loading import parting_advice
from apps.allocation.rules import Candidate
from apps.allocation.score import cost
from apps.allocation.sheet import Row
from apps.core.care import Capability, Mode
from apps.plans import Plan


class Basis(StrEnum):
    PLAN = "plan"
    FALLBACK = "fallback"
    REQUESTED = "requested"
    OVERRIDE = "override"


@dataclass(frozen=True, slots=True)
class Situation:
    plan: Plan
    trauma: bool = True
    has_control: bool = True
    primary: str = ""
    reds_waiting: bool = False
    now: datetime | None = None
    is_transfer: bool = False
    own: frozenset[str] = frozenset()  # The region's hospitals, which the fallback turns to first.
    contaminated: bool = False
    origin_level: int | None = None  # Of the hospital that a transfer leaves.
    is_diversion: bool = False  # From a trauma center, which is not among the rows.
    is_second_choice: bool = False  # The first is where it is bound, which is left out.


@dataclass(frozen=True, slots=True)
class Option:
    hospital: str
    name: str
    minutes: int | None
    allowed: bool  # False where only control's override would send the load.
    over_tally: bool
    cost: float | None
    reasons: tuple[str, ...]
    warnings: tuple[str, ...]
    short_name: str = ""
    trauma_center: bool = False
    flags: tuple[str, ...] = ()  # Its gravest warnings in a few words each, for a list of choices.

    @property
    def spoken(self) -> str:
        return self.short_name or self.name


@dataclass(frozen=True, slots=True)
class Advice:
    options: tuple[Option, ...]  # Every hospital that was considered, best first.
    basis: Basis
    warnings: tuple[str, ...]  # About the choice. Each option has its own as well.
    best_center: str | None = None  # For a red: the one to show, even if it is full.
    by_air: str = ""  # That a helicopter would do much better than the first option.
    best_major: str | None = None  # For a trauma red: the Level I or II to show.
    parting: tuple[str, ...] = ()  # What keeps a child from a children's hospital.

    @property
    def best(self) -> Option | None:
        return self.options[0] if self.options and self.options[0].allowed else None

    def option_for(self, hospital: str) -> Option | None:
        return next((option for option in self.options if option.hospital == hospital), None)

    def choices(self, count: int) -> list[Option]:
        """The first few, with the best trauma center among them. Then the best Level I or II, and
        a center that has room."""
        first, center = list(self.options[:count]), self.option_for(self.best_center or "")
        if center is None:
            return first
        shown = first if center in first else [*first[:-1], center]
        shown += [it for it in self.options if it.hospital == self.best_major and it not in shown]
        able = (it for it in self.options if it.trauma_center and it.cost is not None)
        free = [it for it in able if not it.over_tally]
        return shown if any(it in shown for it in free) else [*shown, *free[:1]]


def advise(sheet: Sequence[Row], load: Request, situation: Situation) -> Advice:
    """Rank these rows, which may include hospitals that have not been asked."""
    plan, trauma = situation.plan, situation.trauma
    ranked, permitted, basis, why = _rank(sheet, load, situation)
    rows = [each.row for each in ranked.values()]
    rows += [row for row in sheet if row.id not in ranked and row.listed]
    flown = partial(_if_flown, sheet, load, situation)
    centers = Centers(sheet, load, plan, trauma=trauma, flown=flown, but_one=situation.is_diversion)
    if why in {policies.SOONEST, policies.IN_TURN} and rows and centers.is_missed_at(rows[0]):
        why = "the best that is left"
    if situation.is_second_choice and basis is Basis.PLAN:
        why = "the best of the others"
    options = tuple(
        Option(
            hospital=row.id,
            name=row.name,
            short_name=row.short_name,
            minutes=row.minutes.by(load.mode),
            allowed=row.id in permitted,
            over_tally=bool(rules.colors_over(row, load)),
            trauma_center=row.offers(Capability.TRAUMA),
            cost=ranked[row.id].cost if row.id in ranked else None,
            reasons=wording.reasons(row, load, plan, why=why if place == 0 and ranked else ""),
            warnings=(
                *wording.step_down(row, load, situation.origin_level, trauma=trauma),
                *wording.doubts(row, load, plan, now=situation.now, centers=centers),
            ),
            flags=wording.flags(
                row, load, plan, centers=centers, origin_level=situation.origin_level
            ),
        )
        for place, row in enumerate(rows)
    )

    warnings = []
    if not situation.has_control:
        warnings.append(wording.no_control(plan))
    if load.requested and basis is not Basis.REQUESTED:
        warnings += [
            wording.not_as_requested(row, load, plan, trauma=trauma)
            for row in sheet
            if row.id == load.requested
        ]
    return Advice(
        options=options,
        basis=basis,
        warnings=tuple(warnings),
        best_center=centers.best.id if centers.best else None,
        by_air=centers.helicopter_beats(rows[0]) if rows else "",
        best_major=centers.major.id if centers.major else None,
        parting=tuple(parting_advice(sheet, load, rows[0].id, plan) if rows else ()),
    )


def _rank(
    sheet: Sequence[Row], load: Request, situation: Situation
) -> tuple[dict[str, Candidate], set[str], Basis, str]:
    """Those that it could reach, best first. Then those allowed, and why the first is first."""
    plan, trauma = situation.plan, situation.trauma
    limit = rules.poll_limit(sheet, load, plan.poll.limit_minutes)
    possible = [
        Candidate(row, minutes, cost(row, load, minutes=minutes, trauma=trauma, score=plan.score))
        for row in sheet
        if rules.is_possible(row, load, limit=limit)
        and (minutes := row.minutes.by(load.mode)) is not None
    ]
    reach = rules.horizon(plan.destinations.reach_minutes, (each.minutes for each in possible))
    allowed, *lesser = tiers(possible, load, situation, reach=reach)

    order, why = policies.by_policy(load, plan, trauma=trauma, reach=reach)
    order, why = policies.within_reason(order, why, allowed, load, plan)
    basis, preferred = Basis.PLAN, list[Candidate]()
    if not situation.has_control:
        basis = Basis.FALLBACK
        if plan.no_control.closest_last:
            order = policies.closest_last(order, sheet)
        safe = rules.with_decon(possible, load, reach=reach)
        preferred, rule = policies.without_control(
            safe,
            load,
            sheet=sheet,
            primary=situation.primary,
            plan=plan,
            reach=reach,
            own=situation.own,
        )
        why = rule if preferred else why
    if asked_for := [each for each in (*preferred, *allowed) if each.row.id == load.requested]:
        basis, preferred, why = Basis.REQUESTED, asked_for, "as requested"

    ranked: dict[str, Candidate] = {}
    for tier in (preferred, allowed, *lesser):
        rest = [each for each in tier if each.row.id not in ranked]
        ranked |= {each.row.id: each for each in sorted(rest, key=order)}
    permitted = {each.row.id for each in (*preferred, *allowed)}
    return ranked, permitted, basis, why


def _if_flown(sheet: Sequence[Row], load: Request, situation: Situation) -> Row | None:
    """The center that a helicopter would be sent to. None flies the contaminated."""
    if load.mode is Mode.AIR or load.contaminated:
        return None
    ranked, *_ = _rank(sheet, replace(load, mode=Mode.AIR, requested=None), situation)
    first = next((each.row for each in ranked.values()), None)
    return first if first and first.offers(Capability.TRAUMA) else None


def tiers(
    possible: list[Candidate], load: Request, situation: Situation, *, reach: int
) -> list[list[Candidate]]:
    """What each rule leaves of those that the rules before it left, the last rule's first."""
    rule = situation.plan.destinations
    safe = rules.with_decon(rules.sure_to_take(possible, load, reach=reach), load, reach=reach)
    if situation.is_transfer:
        safe = rules.worth_a_transfer(
            safe, load, trauma=situation.trauma, level=situation.origin_level
        )
    safe = detours.soon_enough(safe, load, reach=rule.reach_minutes, trauma=situation.trauma)
    if not situation.is_transfer:
        safe = detours.worth_passing_a_center(
            safe,
            load,
            reach=rule.reach_minutes,
            trauma=situation.trauma,
            score=situation.plan.score,
        )
    # Past this limit the score's own allowance for a full hospital goes on, so it has no cliff.
    allowed = with_room = rules.with_room(safe, load, reach=rule.reach_minutes)
    if limit := rule.trauma_reach(load.mode):
        # From where it would go otherwise: that may be well past a nearest hospital that is full.
        otherwise = sorted(with_room, key=lambda each: each.cost)[:1]
        within = rules.horizon(limit, (each.minutes for each in otherwise))
        if any(rules.is_needless_flight(each.row, load) for each in otherwise):
            within = max(within, situation.plan.poll.limit_minutes)
        at_centers = partial(
            rules.at_trauma_centers, load=load, reach=within, trauma=situation.trauma
        )
        allowed = at_centers(allowed, child_reach=limit)
        chosen = sorted(allowed, key=lambda each: each.cost)[:1]
        as_near = rules.horizon(rules.AS_NEAR_MINUTES, (each.minutes for each in chosen))
        allowed = at_centers(allowed, child_reach=as_near)
        allowed = (
            rules.for_a_child(safe, load, reach=limit, trauma=situation.trauma)
            or rules.for_a_child(safe, load, reach=as_near, trauma=situation.trauma)
            or rules.past_the_impaired(
                safe, allowed, load, reach=max(rule.reach_minutes, as_near), trauma=situation.trauma
            )
            or allowed
        )
    if situation.reds_waiting and (limit := rule.spare_centers_minutes):
        within = rules.horizon(limit, (each.minutes for each in with_room))
        allowed = rules.sparing_centers(allowed, load, reach=within)
    return [allowed, with_room, safe, rules.perhaps_with_decon(possible, load), possible]
