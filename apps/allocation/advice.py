"""Where a load should go: the rules first, then the scene's request, then the plan's policy."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from apps.allocation import policies, rules, wording
from apps.allocation.load import Request
from apps.allocation.rules import Candidate
from apps.allocation.score import cost
from apps.allocation.sheet import Row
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


@dataclass(frozen=True, slots=True)
class Advice:
    options: tuple[Option, ...]  # The whole sheet, best first.
    basis: Basis
    warnings: tuple[str, ...]  # About the choice. Each option has its own as well.

    @property
    def best(self) -> Option | None:
        return self.options[0] if self.options and self.options[0].allowed else None

    def option_for(self, hospital: str) -> Option | None:
        return next((option for option in self.options if option.hospital == hospital), None)


def advise(sheet: Sequence[Row], load: Request, situation: Situation) -> Advice:
    plan = situation.plan
    reach = plan.destinations.reach_minutes
    possible = [
        Candidate(
            row,
            minutes,
            cost(row, load, minutes=minutes, trauma=situation.trauma, score=plan.score),
        )
        for row in sheet
        if not rules.barred(row, load) and (minutes := row.minutes.by(load.mode)) is not None
    ]
    safe = rules.with_decon(possible, load, reach=reach)
    allowed = rules.with_room(safe, load, reach=reach)

    order, why = policies.by_policy(load, plan)
    basis, preferred = Basis.PLAN, list[Candidate]()
    if not situation.has_control:
        basis = Basis.FALLBACK
        if plan.no_control.closest_last:
            order = policies.closest_last(order, sheet)
        preferred, rule = policies.without_control(
            safe, load, sheet=sheet, primary=situation.primary, plan=plan
        )
        why = rule if preferred else why
    if asked_for := [each for each in (*preferred, *allowed) if each.row.id == load.requested]:
        basis, preferred, why = Basis.REQUESTED, asked_for, "as requested"

    ranked = {
        each.row.id: each
        for tier in (preferred, allowed, safe, possible)
        for each in sorted(tier, key=order)
    }
    permitted = {each.row.id for each in (*preferred, *allowed)}
    rows = [each.row for each in ranked.values()] + [r for r in sheet if r.id not in ranked]
    options = tuple(
        Option(
            hospital=row.id,
            name=row.name,
            minutes=row.minutes.by(load.mode),
            allowed=row.id in permitted,
            over_tally=bool(rules.colors_over(row, load)),
            cost=ranked[row.id].cost if row.id in ranked else None,
            reasons=wording.reasons(row, load, plan, why=why if place == 0 and ranked else ""),
            warnings=wording.doubts(row, load, plan),
        )
        for place, row in enumerate(rows)
    )

    warnings = []
    if not situation.has_control:
        warnings.append(wording.no_control(plan))
    if load.requested and basis is not Basis.REQUESTED:
        warnings += [
            wording.not_as_requested(r, load, plan) for r in sheet if r.id == load.requested
        ]
    return Advice(options=options, basis=basis, warnings=tuple(warnings))
